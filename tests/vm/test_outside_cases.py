import json

import bs2
from bs2.render.summary import STOPS
from outside import shared


def test_the_manuals_results():
    cases = json.loads(shared("cases/runtime.json").read_text())
    outputs = {}
    for case in cases:
        stamp = bs2.Stamp(bs2.compile(case["source"]))
        stamp.send(case.get("input", ""))
        outputs[case["name"]] = stamp.run(100_000).output.decode("latin-1")
    assert outputs == {case["name"]: case["expect"] for case in cases}


def test_every_image_of_parallaxs_suite_runs_to_a_named_stop(tmp_path):
    cases = map(json.loads, shared("cases/compile.jsonl").read_text().splitlines())
    stops, path = [], tmp_path / "case.bin"
    for case in (case for case in cases if "eeprom" in case):
        image = bytearray(2048)
        for address, block in case["eeprom"].items():
            image[int(address) : int(address) + 16] = bytes.fromhex(block)
        path.write_bytes(image)
        stops.append(bs2.Stamp(bs2.load(path, case["model"])).run(5000).stop)
    assert len(stops) > 400
    assert set(stops) <= set(STOPS)
