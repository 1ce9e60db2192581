"""What a file is, judged by its first bytes."""

import re
from typing import NamedTuple

from sbml_signcond.inputs.encoding import decode

HEAD_BYTES = 32_768


class FileKind(NamedTuple):
    """A type of file: how to say it in a sentence, and how to count it."""

    phrase: str
    label: str


SBML = FileKind("SBML", "SBML")
GZIP = FileKind("a gzip file", "gzip")
BZIP2 = FileKind("a bzip2 file", "bzip2")
XZ = FileKind("an xz file", "xz")
ZIP = FileKind("a zip archive", "zip")
TAR = FileKind("a tar archive", "tar")
EMPTY = FileKind("empty", "empty")
WEB_PAGE = FileKind("a web page", "web page")
PDF = FileKind("a PDF document", "PDF")
IMAGE = FileKind("an image", "image")
OFFICE = FileKind("an office document", "office document")
MANIFEST = FileKind("the manifest of a COMBINE archive", "manifest")
FINDER = FileKind("macOS file metadata", "macOS metadata")
LFS = FileKind("a Git LFS pointer (run git lfs pull to get the file itself)", "Git LFS pointer")
JSON = FileKind("JSON", "JSON")
# No signature tells this from other text, so `of_bytes` never gives it.
ANTIMONY = FileKind("Antimony", "Antimony")
PETAB = FileKind("a PEtab problem", "PEtab")
TEXT = FileKind("plain text", "text")
BINARY = FileKind("binary data", "binary")
# Markup whose first element lies beyond the bytes that were looked at, or is missing.
MARKUP = FileKind("XML without a root element", "XML")

COMPRESSED = (GZIP, BZIP2, XZ)
ARCHIVES = (ZIP, TAR)

_MAGIC = {
    b"\x1f\x8b": GZIP,
    b"BZh": BZIP2,
    b"\xfd7zXZ\x00": XZ,
    b"PK\x03\x04": ZIP,
    b"PK\x05\x06": ZIP,
    b"%PDF": PDF,
    b"\x89PNG": IMAGE,
    b"\xff\xd8\xff": IMAGE,
    b"GIF8": IMAGE,
    b"\xd0\xcf\x11\xe0": OFFICE,
    b"\x00\x05\x16\x07": FINDER,
    b"version https://git-lfs": LFS,
}
_COMPANION_ROOTS = {
    "sedml": FileKind("a SED-ML simulation description", "SED-ML"),
    "omexmanifest": MANIFEST,
    "rdf": FileKind("RDF metadata or BioPAX", "RDF"),
    "copasi": FileKind("a COPASI file (COPASI can export it as SBML)", "COPASI"),
    "vcml": FileKind("a Virtual Cell model", "VCML"),
    "sbgn": FileKind("an SBGN diagram", "SBGN"),
    "numl": FileKind("NuML data", "NuML"),
    "svg": FileKind("an SVG image", "image"),
}
CELLML = FileKind("a CellML model", "CellML")
# These are XML, so a name that ends in .xml does not promise a model.
XML_COMPANIONS = (*_COMPANION_ROOTS.values(), CELLML, FINDER)
COMPANIONS = (*XML_COMPANIONS, PDF, IMAGE, OFFICE)

_PROLOG = re.compile(r"(?:\s+|<\?.*?\?>|<!--.*?-->)*+", re.DOTALL)
_ROOT = re.compile(r"<(?:!doctype\s+)?(?:[\w.-]+:)?([\w.-]{1,60})", re.IGNORECASE)
_PETAB_VERSION = re.compile(r"""format_version["']? *:""")
_PETAB_FILES = re.compile(r"""(parameter|sbml|model)_files?["']? *:""")


def of_bytes(data: bytes) -> FileKind:
    head = data[:HEAD_BYTES]
    if head[257:263] in (b"ustar\0", b"ustar "):
        return TAR
    for magic, kind in _MAGIC.items():
        if head.startswith(magic):
            return kind
    return of_text(decode(head, partial=True))


def of_text(text: str) -> FileKind:
    prolog = _PROLOG.match(text)
    start = prolog.end() if prolog else 0
    if root := _ROOT.match(text, start):
        return _of_root(root[1], text[start : start + 2000])
    head = text.lstrip()[:HEAD_BYTES]
    if not head:
        return EMPTY
    if "\0" in head:
        return BINARY
    if head[0] != "<" and _PETAB_VERSION.search(head) and _PETAB_FILES.search(head):
        return PETAB
    return {"<": MARKUP, "{": JSON, "[": JSON}.get(head[0], TEXT)


def _of_root(root: str, opening: str) -> FileKind:
    name = root.lower()
    if root == "sbml":
        return SBML
    if name in ("html", "head", "body", "meta", "title", "script"):
        return WEB_PAGE
    if name == "model" and "cellml" in opening:
        return CELLML
    return _COMPANION_ROOTS.get(name, FileKind(f"XML with the root element <{root}>", "XML"))
