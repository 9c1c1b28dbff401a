"""LG's RS-232 control protocol, over any pair of asyncio streams.

Nothing here imports Home Assistant or a serial library, and no command letter
appears outside this package.
"""
