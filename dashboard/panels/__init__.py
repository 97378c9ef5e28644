"""Parts of pages that more than one page uses, or that are too long for one."""
