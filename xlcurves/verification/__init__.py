"""Checks an audit pack: is it as it was made, and do its results follow from its inputs?"""
