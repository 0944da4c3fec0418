"""Is a source a voice, and is it speaking?"""
