from uspcal import check_study

HISTORY = "year,premium,loss\n" + "".join(
    f"{2016 + n},{1000 + 50 * n},{700 + 90 * (n % 3) + 30 * n}\n" for n in range(10)
)


def drop(client, files, path="/data/start", **data):
    return client.post(path, files=[("files", each) for each in files.items()], data=data)


def test_dropped_files_become_a_study_in_a_new_folder(client, folder):
    for name in ("fire_net", "fire_net-2"):
        assert drop(client, {"fire_net.csv": HISTORY}).url.params["study"] == f"{name}/study.yaml"
        assert check_study(folder / name / "study.yaml").methods[0].years == tuple(range(2016, 2026))


def test_files_of_no_use_leave_their_reason_and_nothing_else(client, folder):
    answer = drop(client, {"notes.csv": "nothing,here\n"})
    assert answer.status_code == 422
    assert "notes.csv" in answer.json()["problems"][0]["place"]
    assert not list(folder.iterdir())
