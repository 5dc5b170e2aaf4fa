//! KML, as Google Earth, My Maps and GIS programs write it. Each placemark is a feature.

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::domain::city::shapes::{PartKind, Point};
use crate::read::file::archive::Damage;
use crate::read::file::geometry::Geometry;
use crate::read::file::layer::LayerWriter;
use crate::read::file::request::Request;
use crate::read::file::sheet::{Claim, Sheet};
use crate::read::note::{Error, Place, Quoted, Warnings, list, shortened};

const DEEPEST: usize = 128;
/// A longer description is a page of prose, and is cut.
const DESCRIPTION_CHARS: usize = 1000;

/// `FILE#NAME` chooses a folder; otherwise all are read. `included` are the files whose text is
/// in `text` already, so that a link to one is no loss.
pub(in crate::read::file) fn read(
    text: &str,
    included: &[&str],
    request: Request<'_>,
    warnings: &mut Warnings,
) -> Result<Sheet<'static>, Error> {
    let (file, wanted) = (&request.source.name, request.source.sheet.as_deref());
    let mut walk =
        Walk { layer: LayerWriter::new(request.keep), wanted, included, state: State::default() };
    walk.run(text).map_err(|cause| {
        Error::new(file, format!("cannot be read as KML: {}. Export it again", shortened(cause)))
    })?;
    let State { links, pictures, all_folders, .. } = &walk.state;
    let unread = [
        (
            links,
            "links to other files are not followed",
            "Save the map with its data, not as a link",
        ),
        (
            pictures,
            "pictures on the ground are not read",
            "Ask for the polygons or the raster behind them",
        ),
    ];
    let mut unread = unread
        .iter()
        .filter(|it| *it.0 > 0)
        .map(|(count, what, remedy)| format!("{what}, and it has {count}. {remedy}"));
    if walk.layer.count() == 0 {
        let folders = list(all_folders.iter().map(String::as_str));
        let no_folder = wanted
            .map(|it| format!("no folder {} has placemarks. Choose one of {folders}", Quoted(it)));
        let cause = no_folder.or(unread.next());
        return Err(Error::new(
            file,
            cause.unwrap_or("it has no placemarks. Export it again".into()),
        ));
    }
    unread.for_each(|message| warnings.push(Place::file(file).note(message)));
    let sheet = walk.layer.finish(file.clone(), Claim::Degrees);
    let sheet = sheet.map_err(|cause| Error::new(file, cause.to_string()))?;
    Ok(Sheet { numbers_features: true, ..sheet })
}

struct Walk<'a> {
    layer: LayerWriter<'a>,
    wanted: Option<&'a str>,
    included: &'a [&'a str],
    state: State,
}

#[derive(Default)]
struct State {
    /// The open elements, each with its `name` attribute, or for a folder its name.
    path: Vec<(String, String)>,
    /// Since the last tag.
    text: String,
    geometry: Geometry,
    /// The rings of the open polygon, the outer first.
    rings: Vec<Vec<Point>>,
    /// The kind of a geometry of the open placemark that cannot be read.
    unreadable: Option<&'static str>,
    /// Its attributes, each with whether a program typed it.
    cells: Vec<(String, String, bool)>,
    all_folders: Vec<String>,
    links: usize,
    pictures: usize,
}

impl Walk<'_> {
    fn run(&mut self, text: &str) -> Result<(), Damage> {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().allow_dangling_amp = true;
        loop {
            let state = &mut self.state;
            match reader.read_event()? {
                Event::Start(element) => state.start(&element)?,
                Event::End(_) => self.end()?,
                Event::Text(part) => state.text.push_str(&part.xml10_content()),
                Event::CData(part) => state.text.push_str(&part.xml10_content()),
                Event::GeneralRef(entity) => match entity.resolve_char_ref()? {
                    Some(letter) => state.text.push(letter),
                    None => state.text.extend(resolve_predefined_entity(&entity.xml10_content())),
                },
                Event::Eof if state.path.is_empty() => return Ok(()),
                Event::Eof => return Err("the file is cut short".into()),
                _ => {}
            }
        }
    }

    fn end(&mut self) -> Result<(), Damage> {
        let state = &mut self.state;
        let (element, label) = state.path.pop().ok_or("an element ends twice")?;
        let text = std::mem::take(&mut state.text);
        let (parent, parent_label) = state.path.last().map_or(("", ""), |(it, label)| (it, label));
        let mut cell = |key: &str, text: &str, is_typed| {
            state.cells.push((key.into(), text.trim().into(), is_typed))
        };
        match (parent, &*element) {
            ("Placemark", "name" | "address") => cell(&element, &text, false),
            ("Placemark", "phoneNumber") => cell("phone", &text, false),
            ("Placemark", "styleUrl") => cell("style", text.trim().trim_start_matches('#'), false),
            ("Placemark", "description") => {
                let rows = table_in(&text);
                rows.iter().for_each(|[key, value]| cell(key, value, false));
                if rows.is_empty() {
                    cell(
                        "description",
                        &text.chars().take(DESCRIPTION_CHARS).collect::<String>(),
                        false,
                    );
                }
            }
            ("Data", "value") => cell(parent_label, &text, false),
            (_, "SimpleData") => cell(&label, &text, true),
            ("Folder" | "Document", "name") => {
                state
                    .all_folders
                    .extend((state.all_folders.len() <= 12).then(|| text.trim().into()));
                state.path.last_mut().into_iter().for_each(|folder| folder.1 = text.trim().into());
            }
            (_, "coordinates") => state.coordinates(&text),
            (_, "Polygon") => {
                for (index, ring) in state.rings.drain(..).enumerate() {
                    state.geometry.vertices.extend(ring);
                    state.geometry.end_ring(index);
                }
            }
            (_, "Track" | "Model") => state.unreadable = Some("a track or a model"),
            ("Link" | "Url", "href") if state.path.iter().any(|it| it.0 == "NetworkLink") => {
                state.links += usize::from(!self.included.contains(&text.trim()));
            }
            (_, "GroundOverlay") => state.pictures += 1,
            (_, "Placemark") => return self.placemark(),
            _ => {}
        }
        Ok(())
    }

    fn placemark(&mut self) -> Result<(), Damage> {
        let State { path, geometry, unreadable, cells, .. } = &mut self.state;
        let is_wanted =
            |wanted: &str| path.iter().any(|it| it.1.to_lowercase() == wanted.to_lowercase());
        if !self.wanted.is_none_or(is_wanted) {
            return Ok(());
        }
        let folder = path.iter().rfind(|(element, _)| element == "Folder");
        cells.extend(folder.map(|(_, name)| ("folder".into(), name.clone(), false)));
        let mut placed = Vec::new();
        for (key, text, is_typed) in cells.iter().filter(|it| !it.0.is_empty() && !it.1.is_empty())
        {
            let is_number = *is_typed && text.parse::<f64>().is_ok_and(f64::is_finite);
            placed.extend(self.layer.column(key)?.map(|column| (column, text, is_number)));
        }
        // Extended data follow a description that repeats them, and win.
        placed.reverse();
        placed.sort_by_key(|&(column, ..)| column);
        placed.dedup_by_key(|&mut (column, ..)| column);
        self.layer.feature(unreadable.map_or(Ok(geometry), Err))?;
        for (column, text, is_number) in placed {
            if is_number {
                self.layer.number(column, text)
            } else {
                self.layer.text(column, text)
            }?;
        }
        Ok(())
    }
}

impl State {
    fn start(&mut self, element: &BytesStart<'_>) -> Result<(), Damage> {
        if self.path.len() == DEEPEST {
            return Err(format!("it is over the limit of {DEEPEST} levels").into());
        }
        let name = element.local_name().as_ref().to_owned();
        let label = element.try_get_attribute("name")?;
        let label = label.map(|it| it.normalized_value(XmlVersion::Implicit1_0)).transpose()?;
        if name == "Placemark" {
            self.geometry.clear();
            self.cells.clear();
            self.rings.clear();
            self.unreadable = None;
        }
        self.text.clear();
        self.path.push((name, label.unwrap_or_default().into_owned()));
        Ok(())
    }

    fn coordinates(&mut self, text: &str) {
        let Some(points) = positions(text) else { return self.unreadable = Some("a shape") };
        let mut path = self.path.iter().rev().map(|(element, _)| element.as_str());
        match [path.next(), path.next()].map(Option::unwrap_or_default) {
            ["Point", _] => self.geometry.points.extend(points),
            ["LinearRing", "outerBoundaryIs"] => self.rings.insert(0, points),
            ["LinearRing", "innerBoundaryIs"] => self.rings.push(points),
            ["LineString" | "LinearRing", _] => {
                self.geometry.vertices.extend(points);
                self.geometry.end_part(PartKind::Line);
            }
            _ => {}
        }
    }
}

/// Spaces part the positions, though files made by hand have some beside their commas too.
fn positions(text: &str) -> Option<Vec<Point>> {
    let tight = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let position = |text: &str| {
        let mut numbers =
            text.split(',').map(|it| it.parse().ok().filter(|it: &f64| it.is_finite()));
        Some([numbers.next()??, numbers.next()??]).filter(|_| numbers.flatten().count() <= 1)
    };
    tight.split_whitespace().map(position).collect()
}

/// The rows of two cells in a description. ArcGIS writes a feature's attributes so.
fn table_in(html: &str) -> Vec<[String; 2]> {
    let (mut rows, mut cells, mut is_in_cell) = (Vec::new(), Vec::<String>::new(), false);
    for (tag, text) in html.split('<').filter_map(|piece| piece.split_once('>')) {
        match &*tag.split_whitespace().next().unwrap_or_default().to_ascii_lowercase() {
            "tr" => (cells, is_in_cell) = (Vec::new(), false),
            "td" | "th" => {
                cells.push(String::new());
                is_in_cell = true;
            }
            "/td" | "/th" => is_in_cell = false,
            "/tr" => rows.extend(<[String; 2]>::try_from(std::mem::take(&mut cells)).ok()),
            _ => {}
        }
        if let Some(cell) = cells.last_mut().filter(|_| is_in_cell && text.trim() != "&lt;Null&gt;")
        {
            cell.push_str(&text.trim().replace("&amp;", "&"));
        }
    }
    rows
}
