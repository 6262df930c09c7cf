"""What stands before Django in each web process, so that hundreds of pages can ask the same thing at once.

It makes no answer and grants no access of its own. It repeats what a view has offered (forecasts/offers.py)
to people who are the same in all that the permission check and that view go by.
"""
