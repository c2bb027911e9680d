"""Saved work of earlier format versions, brought to the present one."""
