"""What `submit` and the job that it starts on the head agree on."""

COMMAND = "python -u -m bapray.entry"
REQUEST, UPLOAD, LENDER = "request.json", "run.zip", "reuse.zip"
URI_VARIABLE, REUSE_VARIABLE = "BAPRAY_OUT", "BAPRAY_REUSE"
# Exit codes of a failed job, by which the client knows what to advise.
NOT_BEGUN, WITH_OWN_CODE = 3, 4
PIECE = "piece"  # of a job's files, where they are too large to travel with it
# The head breaks off any download after five minutes, so results come in pieces. Only the last is of another size.
RESULT_PIECE_BYTES = 16 * 2**20


def result_name(job_id: str, piece: int) -> str:
    """In the head's log folder, which the Jobs API serves."""
    return f"{job_id}.bapray.zip" + (f".{piece}" if piece else "")
