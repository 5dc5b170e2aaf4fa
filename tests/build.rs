//! Finds the pages of the manual, so that a new one is tested without being listed anywhere.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn find_pages(folder: &Path, pages: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            find_pages(&path, pages)?;
        } else if path.extension().is_some_and(|extension| extension == "md") {
            pages.push(path);
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=../docs");
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("..");
    let mut pages = vec![root.join("README.md")];
    find_pages(&root.join("docs"), &mut pages)?;
    pages.sort();

    let (mut doctests, mut list) = (String::new(), String::new());
    for path in &pages {
        let name = path.strip_prefix(&root)?.to_string_lossy();
        let module = name.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        doctests += &format!("#[cfg(doctest)] #[doc = include_str!({path:?})] mod {module} {{}}\n");
        list += &format!("({name:?}, include_str!({path:?})),");
    }
    let about = "/// The path and the text of each page.";
    let code = format!("{doctests}{about}\npub const PAGES: &[(&str, &str)] = &[{list}];\n");
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("pages.rs"), code)?)
}
