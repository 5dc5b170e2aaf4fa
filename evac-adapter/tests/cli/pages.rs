//! The report and the residents' page. How they behave is checked by the browsers of tests/checks.

use crate::Folder;

#[test]
fn a_title_heads_both_pages_as_text() {
    let folder = Folder::new();
    let line = "plan TABLES --report r.html --public p.html --title";
    folder.evac(line).arg("</title><b id=x>Flood & fire").assert().success();
    for page in ["r.html", "p.html"].map(|name| folder.read(name)) {
        assert_eq!(page.matches("Flood &#38; fire").count(), 2);
        assert!(!page.contains("<b id=x"));
        assert!(page.contains(concat!("evac ", env!("CARGO_PKG_VERSION"))));
    }
}

#[test]
fn residents_are_never_shown_an_invalid_plan() {
    let folder = Folder::new();
    folder.write("b.csv", "id,x,y,people\nMill,1000,1000,30\n");
    folder.write("s.csv", "id,x,y,capacity\nGym,1800,1000,20\nInn,1900,1000,20\n");
    folder.write("p.csv", "building,shelter,people\nMill,Gym,30\n");
    let line =
        "check --buildings b.csv --shelters s.csv --plan p.csv --report r.html --public p.html";
    folder.refuses(line, "the given plan is invalid");
    assert!(!folder.path("p.html").exists() && !folder.path("r.html").exists());
}

#[test]
fn each_language_words_the_page() {
    let folder = Folder::new();
    for (code, word) in
        [("en", "Your address"), ("ja", "住所"), ("es", "dirección"), ("pt", "endereço")]
    {
        folder.evac(&format!("plan TABLES --public p.html --lang {code}")).assert().success();
        let page = folder.read("p.html");
        assert!(page.contains(&format!("<html lang=\"{code}\"")) && page.contains(word));
    }
    folder.refuses("plan TABLES --lang es", "--lang needs --public");
    folder.refuses("plan TABLES --public p.html --lang fr", "Give en, ja, es, pt, or a file");
}

#[test]
fn a_file_of_wording_changes_one_of_our_languages() {
    let folder = Folder::new();
    folder.write("own.toml", "\u{feff}lang = \"pt-PT\"\r\naddress = \"A sua <morada>\"\r\n");
    folder.evac("plan TABLES --public p.html --lang own.toml").assert().success();
    let page = folder.read("p.html");
    assert!(page.contains("A sua &#60;morada&#62;") && page.contains("Para onde ir"));
    folder.refuses("plan TABLES --public own.toml --lang own.toml", "own.toml");
    assert!(folder.read("own.toml").contains("pt-PT"));
}

#[test]
fn faulty_wording_is_refused_with_its_line() {
    let folder = Folder::new();
    for (text, fault) in [
        ("lang = \"en\"\nadress = \"x\"", "line 2: there is no key adress; the nearest is address"),
        ("lang = \"en\"\n\ngo_to = \"Go!\"", "line 3: go_to must have the same words in braces"),
        ("lang = \"en\"\ntitle = 3", "line 2: title needs some text"),
        ("lang = \"en\"\ndir = \"up\"", "line 2: dir must be"),
        ("lang = en", "line 1:"),
        ("title = \"Où aller\"", "it names no language"),
        ("lang = \"fr\"\ntitle = \"Où aller\"", "it lacks these keys: absent, address,"),
    ] {
        folder.write("own.toml", text);
        folder.refuses("plan TABLES --public p.html --lang own.toml", fault);
    }
}

#[test]
fn a_shelter_without_limit_shows_as_such() {
    let folder = Folder::new();
    folder.evac("plan TABLES --capacity unlimited --report r.html").assert().success();
    let page = folder.read("r.html");
    assert!(page.contains("shelters without limit.") && page.contains(">no limit</td>"));
    assert!(page.contains("\"capacity\":null"));
}
