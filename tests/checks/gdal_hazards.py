"""Has GDAL write hazards as rasters and as KML, and requires of evac the buildings that GDAL and GEOS put in them.

Then cuts the files short and inflates their headers, and requires a refusal under caps on memory and processor time.
"""

import csv
import json
import resource
import struct
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from pyogrio.raw import read, write
from pyproj import Transformer
from rasterio.transform import Affine

EVAC = str(Path(sys.argv[1] if len(sys.argv) > 1 else "target/release/evac").resolve())
RANDOM = np.random.default_rng(1)
LON, LAT = 9.2, 48.8
COLUMNS, ROWS = 75, 53
MEMORY_CAP, SECONDS_CAP = 1 << 30, 5
PLAN = ["plan", "--buildings", "b.csv", "--shelters", "s.csv", "--threads", "1"]
TILES = {"tiled": True, "blockxsize": 32, "blockysize": 16}


@dataclass
class Raster:
    dtype: str
    options: dict[str, Any] = field(default_factory=dict)
    crs: str = "EPSG:25832"
    driver: str = "GTiff"
    nodata: float | None = None
    bands: int = 1
    turn: float = 0.0
    least: float | None = None
    """The bound of `value>=`, if there is a filter."""
    is_point: bool = False
    has_palette: bool = False
    scale: float = 1.0


RASTERS = [
    *(Raster(dtype, least=2) for dtype in ("uint8", "int8", "uint16", "int16", "uint32", "int32", "int64", "float64")),
    *(Raster("float32", {"compress": name}, nodata=9999) for name in ("lzw", "deflate", "packbits", "zstd")),
    *(Raster("float32", {"compress": "lzw", "predictor": number, **TILES}, least=0.7) for number in (2, 3)),
    Raster("float64", {"compress": "zstd", "predictor": 3, "endianness": "big"}, nodata=float("nan")),
    Raster("int16", {"compress": "deflate", "predictor": 2, "endianness": "big", "bigtiff": "yes"}, nodata=32767),
    Raster("uint8", {"compress": "lzw", "predictor": 2, "interleave": "pixel"}, bands=2, nodata=255),
    Raster("float32", {"compress": "deflate", "predictor": 3, "interleave": "pixel"}, bands=2),
    Raster("uint16", {"interleave": "band", **TILES}, bands=2),
    Raster("uint8", {"nbits": 1}),
    Raster("uint8", {"nbits": 4, "compress": "packbits"}, least=2, has_palette=True),
    Raster("float32", {"sparse_ok": True, **TILES}, nodata=3.4028234663852886e38),
    Raster("uint8", {"sparse_ok": True, **TILES}),
    Raster("int16", least=0.15, scale=0.1),
    Raster("float32", driver="COG"),
    Raster("float32", {"profile": "GeoTIFF", "geotiff_keys_flavor": "ESRI_PE"}, crs="EPSG:3857"),
    Raster("float32", {"profile": "baseline", "tfw": "yes"}, crs="EPSG:4326"),
    Raster("float32", turn=25),
    Raster("float32", is_point=True, crs="EPSG:4326"),
    Raster("float32", crs="EPSG:3035"),
    Raster("float32", crs="+proj=aea +lat_1=43 +lat_2=62 +lat_0=30 +lon_0=10 +datum=WGS84"),
    Raster("float32", crs="+proj=tmerc +lon_0=9.5 +k=0.9999 +x_0=200000 +datum=WGS84 +units=us-ft"),
    Raster("float32", crs="+proj=lcc +lat_1=45 +lat_2=52 +lat_0=47 +lon_0=8 +x_0=700000 +datum=WGS84"),
    Raster("float32", driver="AAIGrid", nodata=9999, least=0.7),
    Raster("int16", driver="AAIGrid", crs="EPSG:4326"),
]


def write_town(folder: Path, points: Any) -> None:
    rows = "".join(f"b{index},1,{lat:.10f},{lon:.10f}\n" for index, (lon, lat) in enumerate(points))
    (folder / "b.csv").write_text("id,people,lat,lon\n" + rows)
    (folder / "s.csv").write_text(f"id,capacity,safe,lat,lon\nS,9999999,yes,{LAT},{LON}\n")


def leaving(folder: Path, *options: str) -> dict[str, int]:
    run = subprocess.run([EVAC, *PLAN, "--out", "out", *options], cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, (options, run.stderr)
    with (folder / "out/plan.csv").open(encoding="utf-8-sig") as file:
        return {row["building"]: int(row["people"]) for row in csv.DictReader(file)}


def write_raster(path: Path, raster: Raster) -> Affine:
    x, y = Transformer.from_crs(4326, raster.crs, always_xy=True).transform(LON, LAT)
    side = 2e-4 if raster.crs == "EPSG:4326" else 20.0
    affine = Affine.translation(x, y) * Affine.rotation(raster.turn) * Affine.scale(side, -side)
    values: list[float] = [-1.5, 0, 0.3, 0.7, 2.5] if "float" in raster.dtype else [0, 0, 1, 2, 3]
    values[0] = -3 if raster.dtype.startswith("int") else values[0]
    values = [0, 1] if raster.options.get("nbits") == 1 else values
    blank = 0 if raster.nodata is None else raster.nodata
    cells = RANDOM.choice([*values, blank], (raster.bands, ROWS, COLUMNS)).astype(raster.dtype)
    cells[:, 16:32, 32:64] = blank
    size = {"width": COLUMNS, "height": ROWS, "count": raster.bands, "dtype": raster.dtype}
    place = {"crs": raster.crs, "transform": affine, "nodata": raster.nodata}
    with rasterio.open(path, "w", driver=raster.driver, **size, **place, **raster.options) as file:
        file.write(cells)
        if raster.is_point:
            file.update_tags(AREA_OR_POINT="Point")
        if raster.has_palette:
            file.write_colormap(1, {value: (0, 0, 60 * value, 255) for value in range(4)})
        if raster.scale != 1:
            file.scales = [raster.scale]
    return affine


def check_raster(folder: Path, raster: Raster) -> Path:
    path = folder / ("h.asc" if raster.driver == "AAIGrid" else "h.tif")
    affine = write_raster(path, raster)
    # Some lie beyond the edges, and none within a hundredth of a cell of a line between cells.
    cells = RANDOM.integers(-3, [COLUMNS + 3, ROWS + 3], (300, 2)) + RANDOM.uniform(0.01, 0.99, (300, 2))
    points = [affine * tuple(cell) for cell in cells]
    write_town(folder, list(Transformer.from_crs(raster.crs, 4326, always_xy=True).itransform(points)))
    with rasterio.open(path) as file:
        values, places = file.read(raster.bands, masked=True), [file.index(*point) for point in points]
        values = values * file.scales[0] if raster.scale != 1 else values
    is_wet = np.ma.filled(values > 0 if raster.least is None else values >= np.float32(raster.least), False)
    expected = {f"b{at}" for at, (r, c) in enumerate(places) if 0 <= r < ROWS and 0 <= c < COLUMNS and is_wet[r, c]}
    name = path.name + (f"#{raster.bands}" if raster.bands > 1 else "")
    where = [] if raster.least is None else ["--hazard-where", f"value>={raster.least}"]
    assert 20 < len(expected) < 280 and set(leaving(folder, "--hazard", name, *where)) == expected, raster
    return path


def blobs(count: int, size: float) -> list[Any]:
    centres = shapely.points(RANDOM.uniform(0, 0.02, (count, 2)) + np.array([LON, LAT]))
    return [centre.buffer(size, quad_segs=3).difference(centre.buffer(size / 3, quad_segs=2)) for centre in centres]


def check_kml(folder: Path, driver: str, is_zipped: bool) -> Path:
    shapes, path = blobs(12, 0.003), folder / "h.kml"
    shapes[0] = shapely.MultiPolygon([shapes[0], shapely.box(LON - 0.006, LAT, LON - 0.004, LAT + 0.02)])
    depths = np.arange(len(shapes), 0, -1) / 4
    write(path, shapely.to_wkb(shapes), [depths], ["depth"], driver=driver, geometry_type="Unknown", crs="EPSG:4326")
    points = RANDOM.uniform(-0.006, 0.02, (400, 2)) + np.array([LON, LAT])
    write_town(folder, points)
    deep = shapely.union_all(shapely.from_wkb(read(path)[2])[depths >= 1.5])
    expected = {f"b{at}" for at in np.flatnonzero(shapely.intersects_xy(deep, points))}
    if is_zipped:
        with zipfile.ZipFile(path.with_suffix(".kmz"), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(path, "doc.kml")
        path = path.with_suffix(".kmz")
    assert expected and set(leaving(folder, "--hazard", path.name, "--hazard-where", "depth>=1.5")) == expected, driver
    return path


def check_rules(folder: Path) -> None:
    """Districts as well-known text, under polygons and under a raster."""
    districts, polygons, people = blobs(40, 0.0015), blobs(6, 0.003), 1000
    write_town(folder, [])
    rows = "".join(f'b{at},{people},"{district.wkt}"\n' for at, district in enumerate(districts))
    (folder / "b.csv").write_text("id,people,wkt\n" + rows)
    geometries = [json.loads(shapely.to_geojson(polygon)) for polygon in polygons]
    (folder / "h.json").write_text(json.dumps({"type": "GeometryCollection", "geometries": geometries}))
    cells, side = (RANDOM.random((25, 25)) < 0.05).astype("uint8"), 0.001
    affine = Affine(side, 0, LON - 0.002, 0, -side, LAT + 0.022)
    with rasterio.open(folder / "h.tif", "w", "GTiff", 25, 25, 1, "EPSG:4326", affine, "uint8") as file:
        file.write(cells, 1)
    squares = [shapely.box(*(affine * (c, r + 1)), *(affine * (c + 1, r))) for r, c in np.argwhere(cells)]
    for name, parts in (("h.json", polygons), ("h.tif", squares)):
        hazard = shapely.union_all(parts)
        touched = {f"b{at}" for at, district in enumerate(districts) if district.intersects(hazard)}
        assert set(leaving(folder, "--hazard", name, "--hazard-rule", "touch")) == touched, name
        found = leaving(folder, "--hazard", name, "--hazard-rule", "area")
        for at, district in enumerate(districts):
            exact = people * district.intersection(hazard).area / district.area
            assert abs(found.get(f"b{at}", 0) - exact) < 2, (name, at, exact)


def check_refusal(path: Path, content: bytes) -> None:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
        resource.setrlimit(resource.RLIMIT_CPU, (SECONDS_CAP, SECONDS_CAP))

    path.write_bytes(content)
    command = [EVAC, *PLAN, "--hazard", path.name]
    run = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, preexec_fn=cap)
    assert run.returncode == 2 and path.name in run.stderr, (path.name, len(content), run.returncode, run.stderr)


def with_size(tiff: bytes, side: int) -> bytes:
    """Overwrites the width and the height, which are the first two tags of a small little-endian TIFF."""
    at = struct.unpack_from("<I", tiff, 4)[0] + 2
    return tiff[:at] + struct.pack("<HHIIHHII", 256, 4, 1, side, 257, 4, 1, side) + tiff[at + 24 :]


def main() -> None:
    jobs = [partial(check_raster, raster=raster) for raster in RASTERS]
    kinds = [("KML", False), ("KML", True), ("LIBKML", False)]
    jobs += [partial(check_kml, driver=driver, is_zipped=is_zipped) for driver, is_zipped in kinds]
    for job in jobs:
        with tempfile.TemporaryDirectory() as folder:
            path = job(Path(folder))
            content = path.read_bytes()
            check_refusal(path, content[: len(content) * 2 // 3])
    with tempfile.TemporaryDirectory() as name:
        check_rules(Path(name))
        tiff = (Path(name) / "h.tif").read_bytes()
        for side in (60_000, 300_000, 4_000_000_000):
            check_refusal(Path(name) / "h.tif", with_size(tiff, side))
            header = f"ncols {side}\nnrows {side}\nxllcorner 9\nyllcorner 48\ncellsize 1e-5\n1 1 1\n"
            check_refusal(Path(name) / "h.asc", header.encode())
        check_refusal(Path(name) / "h.kml", b"<kml>" + b"<Folder>" * 1_000_000)
        with zipfile.ZipFile(Path(name) / "h.kmz", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("doc.kml", b"<kml>" + b" " * (64 << 20))
        check_refusal(Path(name) / "h.kmz", (Path(name) / "h.kmz").read_bytes())
    print(f"{len(RASTERS)} rasters and {len(kinds)} KML files agree with GDAL, and are refused when cut short")


if __name__ == "__main__":
    main()
