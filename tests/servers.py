"""Small data centres, routers and wave servers on 127.0.0.1, which fail when told to."""

import io
import socketserver
import struct
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
from obspy import Stream, UTCDateTime


@contextmanager
def serving(kind, handler):
    with kind(("127.0.0.1", 0), handler) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()


@contextmanager
def web(reply):
    """`reply` takes the path and the posted rows, and gives a status and a body."""

    class Posts(BaseHTTPRequestHandler):
        def do_POST(self):
            text = self.rfile.read(int(self.headers["Content-Length"])).decode()
            rows = [each.split() for each in text.splitlines() if len(each.split()) == 6]
            status, content = reply(self.path, rows)
            self.send_response(status)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content)

        def log_message(self, *_):
            pass

    with serving(ThreadingHTTPServer, Posts) as port:
        yield f"http://127.0.0.1:{port}"


def centre(stream, inventory=None, status=lambda path: 200):
    def reply(path, rows):
        if (code := status(path)) != 200:
            return code, b"No data can be sent just now."
        file = io.BytesIO()
        if "/station/" in path:
            own = inventory.copy()
            own[0].stations = [each for each in own[0] if each.code in {row[1] for row in rows}]
            own.write(file, "STATIONXML")
        else:
            for *codes, first, last in rows:
                chosen = stream.select(*(each.strip("-") for each in codes))
                for trace in chosen.slice(UTCDateTime(first) - 1, UTCDateTime(last) + 1):
                    trace.write(file, "MSEED")
        return 200 if file.tell() else 204, file.getvalue()

    return web(reply)


def router(kind, url_of):
    def reply(_, rows):
        key = "DATASELECTSERVICE=" * (kind == "earthscope-federator")
        parts = [f"{key}{url_of(row[1])}/fdsnws/dataselect/1/\n{' '.join(row)}\n" for row in rows]
        return 200, "\n".join(parts).encode()

    return web(reply)


def packets(trace, size=200):
    stats = trace.stats
    names = [
        each.encode() for each in (stats.station, stats.network, stats.channel, stats.location)
    ]
    for first in range(0, stats.npts, size):
        part = np.asarray(trace.data[first : first + size], ">i4")
        times_s = stats.starttime.timestamp + stats.delta * np.array([first, first + part.size - 1])
        head = struct.pack(">2i3d", 0, part.size, *times_s, stats.sampling_rate)
        yield head + struct.pack("7s9s4s3s2s3s4x", *names, b"20", b"s4") + part.tobytes()


def wave_server(stream, trouble=lambda station: None, menu=True):
    """`trouble` may give a flag, "silence" or "half"."""

    class Lines(socketserver.StreamRequestHandler):
        def handle(self):
            command, name, *words = self.rfile.readline().decode().split()
            if command == "MENU:":
                tanks = [
                    f"1 {s.station} {s.channel} {s.network} {s.location or '--'} 0 2e9 s4"
                    for s in (trace.stats for trace in stream)
                ]
                return self.wfile.write(f"{name} {' '.join(tanks)}\n".encode() * menu)
            station, channel, network, location, first_s, last_s = words
            found = stream.select(network, station, location.strip("-"), channel)
            found = found.slice(UTCDateTime(float(first_s) - 1), UTCDateTime(float(last_s) + 1))
            body = b"".join(each for trace in found or Stream() for each in packets(trace))
            fault = trouble(station) or (None if body else "FG")
            tail = f"F s4 {first_s} {last_s} {len(body)}" if fault in (None, "half") else fault
            head = f"{name} 1 {' '.join(words[:4])} {tail}\n".encode()
            if fault != "silence":
                self.wfile.write(head + body[: {None: None, "half": len(body) // 2}.get(fault, 0)])

    return serving(socketserver.ThreadingTCPServer, Lines)
