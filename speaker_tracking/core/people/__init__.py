"""Stage 5: whose voice is it?"""
