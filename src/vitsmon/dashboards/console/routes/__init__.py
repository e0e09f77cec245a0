"""The routes of the API, one topic a module."""
