"""The three stages and what they share. Nothing here knows of ROS or files."""
