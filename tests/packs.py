"""Reading a pack, and tampering with it."""

import json

import uspcal
from uspcal.pack.manifest import Manifest, digest_of

METHOD = "segments.general_liability.premium.methods.lognormal_net"


def files_in(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def reseal(pack, **changes):
    manifest = Manifest.from_bytes((pack / "manifest.json").read_bytes())
    files = {name: digest_of(pack / name) for name in manifest.files}
    (pack / "manifest.json").write_bytes(manifest.model_copy(update={"files": files, **changes}).to_bytes())


def edit_results(pack, change):
    results = json.loads((pack / "results.json").read_text(encoding="utf-8"))
    change(results["segments"]["general_liability"]["premium"]["methods"]["lognormal_net"])
    (pack / "results.json").write_text(json.dumps(results), encoding="utf-8")
    reseal(pack)


def places(pack):
    return [difference.place for difference in uspcal.verify_pack(pack).differences]
