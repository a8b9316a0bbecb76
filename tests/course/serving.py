"""Talk to a lab that a test has started."""

import json
from urllib.parse import parse_qs, urlsplit
from urllib.request import ProxyHandler, Request, build_opener


def ask(address, path, body=None, *, token=True, under="api"):
    url = urlsplit(address)
    headers = {"Authorization": f"token {parse_qs(url.query)['token'][0]}"} if token else {}
    data = None if body is None else json.dumps(body).encode()
    request = Request(f"http://{url.netloc}/{under}/{path}", data, headers)
    with build_opener(ProxyHandler({})).open(request, timeout=120) as response:
        return json.loads(response.read() or "null")
