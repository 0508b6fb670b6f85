def write_report(l): pass
