"""Files inside the page, so that its links work wherever it is sent."""

import base64
import gzip
from typing import NamedTuple

#: A larger file comes gzipped, so that a huge experiment's report stays small.
MOST_PLAIN_BYTES = 60_000
FORMS = {
    "csv": ("CSV", "text/csv"),
    "tex": ("LaTeX", "application/x-tex"),
    "pdf": ("PDF", "application/pdf"),
    "svg": ("SVG", "image/svg+xml"),
}


class Download(NamedTuple):
    text: str
    file: str
    url: str


def download(name: str, form: str, content: str | bytes) -> Download:
    (text, media), file = FORMS[form], f"{name}.{form}"
    data = content.encode() if isinstance(content, str) else content
    if len(data) > MOST_PLAIN_BYTES and form != "pdf":
        text, media, file = f"{text}, gzipped", "application/gzip", f"{file}.gz"
        data = gzip.compress(data, mtime=0)
    return Download(text, file, f"data:{media};base64,{base64.b64encode(data).decode()}")
