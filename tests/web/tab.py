"""The page's requests, without a browser."""


class Tab:
    def __init__(self, client, task=""):
        token = client.post("/work").json["token"]
        self.client, self.url = client, f"/work/{token}.{task}" if task else f"/work/{token}"

    def upload(self, task, name, data):
        return self.client.post(f"{self.url}/{task}/files", query_string={"name": name}, data=data)

    def upload_folder(self, task, folder):
        """The form, as a product file in the folder fills it in."""
        form = {}
        for path in sorted(path for path in folder.rglob("*") if path.is_file()):
            form |= self.upload(task, path.relative_to(folder.parent).as_posix(), path.read_bytes()).json["form"]
        return form

    def result(self, task, **form):
        return self.client.post(f"{self.url}/{task}/result", json=form).json

    def quick(self, task, **form):
        return self.client.post(f"{self.url}/{task}/quick", json=form).json

    def download(self, key, path):
        path.write_bytes(self.client.get(f"{self.url}/downloads/{key}").data)
        return path
