"""Which bins are the robot's own voice?"""
