"""Files and messages, in and out. Nothing here needs ROS."""
