"""Small SBML files, and the wrappings that users' files come in."""

import io
import tarfile
import zipfile

import sbml_signcond

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
SED_ML = b'<?xml version="1.0"?><sedML xmlns="http://sed-ml.org/"/>'
WEB_PAGE = b"<!DOCTYPE html>\n<html><head><title>BioModels</title></head><body></body></html>"
PDF = b"%PDF-1.7\n\xe2\xe3\xcf\xd3"

_MODEL = """\
<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4">
  <model id="m" name="{name}">
    <listOfCompartments><compartment id="cell" size="1"/></listOfCompartments>
    <listOfSpecies>
      <species id="A" compartment="cell" initialConcentration="1"/>
      <species id="B" compartment="cell" initialConcentration="2"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="kf" value="0.5"/>
      <parameter id="kr" value="3"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="flip">
        <listOfReactants><speciesReference species="A"/></listOfReactants>
        <listOfProducts><speciesReference species="B"/></listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><minus/>
              <apply><times/><ci>kf</ci><ci>A</ci></apply>
              <apply><times/><ci>kr</ci><ci>B</ci></apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
"""


def body(name="plain"):
    return _MODEL.format(name=name)


def sbml(name="plain"):
    """A <-> B, which has exactly one positive steady state in each class."""
    return (DECLARATION + body(name)).encode()


def referring(*sources):
    definitions = "".join(
        f'<comp:externalModelDefinition comp:id="e{index}" comp:source="{source}"/>'
        for index, source in enumerate(sources)
    )
    return (
        '<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1" '
        'xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true">'
        f'<model id="top"/><comp:listOfExternalModelDefinitions>{definitions}'
        "</comp:listOfExternalModelDefinitions></sbml>"
    ).encode()


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(members, compression=""):
    """A member whose content is a pair (type, target) is a link."""
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=f"w:{compression}") as archive:
        for name, data in members.items():
            info = tarfile.TarInfo(name)
            if isinstance(data, tuple):
                info.type, info.linkname = data
                archive.addfile(info)
            else:
                info.size = len(data)
                archive.addfile(info, io.BytesIO(data))
    return buffer.getvalue()


def omex(models, others=None, master=None):
    """`models` are listed in the manifest as SBML; one whose content is None is left out."""
    contents = "".join(
        f'<content location="./{name}" master="{str(name == master).lower()}" '
        'format="http://identifiers.org/combine.specifications/sbml.level-2.version-4"/>'
        for name in models
    )
    manifest = f"<omexManifest>{contents}</omexManifest>"
    present = {name: data for name, data in models.items() if data is not None}
    return zipped({**present, **(others or {}), "manifest.xml": manifest})


def is_checked_against_its_file(results):
    checked = sbml_signcond.verify(results)
    networks = [[c.ok for c in claims if c.name == "network"] for claims in checked.claims.values()]
    return checked.ok and all(found == [True] for found in networks)


def lay_out(folder, files):
    for name, data in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    return folder
