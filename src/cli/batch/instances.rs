//! Finds the instances of a batch in files, folders, lists and family ranges.
//!
//! Invariant: names are unique, and the same command gives the same names, so results can be matched by name.

use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::generate::Recipe;
use crate::input::Input;
use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashSet;

use super::command::{CommandLine, Values};
use super::{family, text};
use crate::cli::file_names;
use crate::cli::output::remark;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("templates").multiple(true))]
pub struct Sources {
    /// DIMACS files, and folders to search for *.cnf and *.dimacs, plain or compressed
    #[arg(value_name = "PATH", required_unless_present_any = ["lists", "templates", "merge"])]
    pub paths: Vec<PathBuf>,
    /// A file with a path or `gen FAMILY ARGS` on each line; `-` is standard input
    #[arg(long = "list", value_name = "FILE")]
    lists: Vec<PathBuf>,
    // The spaces keep clap from printing the second placeholder as a line break.
    /// Arguments of `tercel gen`, such as 'php { n+1 } { n }'; repeatable
    #[arg(long = "gen", value_name = "TEMPLATE", group = "templates")]
    families: Vec<String>,
    /// A program that prints a formula, such as 'cnfgen -q op { n }'; repeatable
    #[arg(long = "gen-command", value_name = "COMMAND", group = "templates")]
    generators: Vec<CommandLine>,
    /// The values of n, both ends included: 5..60, 10..100:10 or 8,16,32
    #[arg(long = "n", value_name = "SIZES", requires = "templates")]
    sizes: Option<family::Sizes>,
}

pub enum Source {
    File(PathBuf),
    /// The command that prints the formula.
    Generated(CommandLine),
}

pub struct Instance {
    pub name: String,
    pub source: Source,
    /// The template and the size, for a member of a family range.
    pub family: Option<(String, u32)>,
}

impl Instance {
    fn file(path: &Path) -> Self {
        let plain: PathBuf = path.components().filter(|&part| part != Component::CurDir).collect();
        Self {
            name: text::printable(plain.as_os_str().as_encoded_bytes()),
            source: Source::File(plain),
            family: None,
        }
    }

    fn generated(arguments: &str, family: Option<(String, u32)>) -> Result<Self> {
        let arguments = Vec::from_iter(arguments.split_whitespace()).join(" ");
        let name = format!("gen {}", text::printable(arguments.as_bytes()));
        arguments.parse::<Recipe>().with_context(|| format!("`{name}`"))?;
        let words = ["gen"].into_iter().chain(arguments.split(' '));
        let command = CommandLine::literal("tercel", words.map(str::to_owned).collect());
        Ok(Self { name, source: Source::Generated(command), family })
    }

    fn printed_by(generator: &CommandLine, n: Option<u32>) -> Result<Self> {
        let arguments = generator.fill(Values { n, ..Values::default() })?;
        let arguments = arguments.iter().map(|word| word.to_string_lossy().into_owned());
        let command = CommandLine::literal(&generator.program, arguments.collect());
        let family = n.map(|n| (generator.text.clone(), n));
        Ok(Self { name: format!("run {}", command.text), source: Source::Generated(command), family })
    }

    pub fn size(&self) -> Option<u32> {
        self.family.as_ref().map(|&(_, n)| n)
    }
}

impl Sources {
    pub fn collect(&self) -> Result<Vec<Instance>> {
        let mut instances = Vec::new();
        for path in &self.paths {
            add_path(path, &mut instances)?;
        }
        for list in &self.lists {
            add_list(list, &mut instances)?;
        }
        for template in &self.families {
            self.add_family(template, &mut instances).with_context(|| format!("--gen {template:?}"))?;
        }
        for generator in &self.generators {
            let sizes = self.sizes.as_ref().filter(|_| generator.mentions_size());
            for n in sizes.map_or(vec![None], |sizes| sizes.0.iter().copied().map(Some).collect()) {
                let instance = Instance::printed_by(generator, n);
                instances.push(instance.with_context(|| format!("--gen-command {:?}", generator.text))?);
            }
        }
        if self.sizes.is_some() && instances.iter().all(|instance| instance.family.is_none()) {
            remark("--n is ignored, since no --gen or --gen-command has a placeholder such as {n}");
        }
        let mut names = FxHashSet::default();
        instances.retain(|instance| names.insert(instance.name.clone()));
        Ok(instances)
    }

    pub fn ensure_generators_are_installed(&self) -> Result<()> {
        self.generators.iter().try_for_each(CommandLine::ensure_installed).context("--gen-command")
    }

    fn add_family(&self, template: &str, instances: &mut Vec<Instance>) -> Result<()> {
        if !template.contains('{') {
            instances.push(Instance::generated(template, None)?);
            return Ok(());
        }
        for &n in &self.sizes.as_ref().context("a template needs sizes, such as --n 5..20")?.0 {
            let family = (text::printable(template.as_bytes()), n);
            instances.push(Instance::generated(&family::fill(template, n)?, Some(family))?);
        }
        Ok(())
    }
}

fn add_list(list: &Path, instances: &mut Vec<Instance>) -> Result<()> {
    let bytes = Input::open(Some(list))?.decoded()?.into_bytes()?;
    let before = instances.len();
    let line_end = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
    for (number, line) in (1..).zip(bytes.split(|&byte| byte == line_end).map(<[u8]>::trim_ascii)) {
        let place = || format!("{}:{number}", list.display());
        ensure!(!line.starts_with(b"p cnf "), "{}: this is a formula, not a list; leave out --list", place());
        if let Some(arguments) = line.strip_prefix(b"gen ") {
            instances
                .push(Instance::generated(&String::from_utf8_lossy(arguments), None).with_context(place)?);
        } else if !line.is_empty() && !line.starts_with(b"#") {
            add_path(&crate::platform::files::path_from_bytes(line), instances).with_context(place)?;
        }
    }
    ensure!(instances.len() > before, "{}: the list is empty", list.display());
    Ok(())
}

/// A file that cannot be read is still an instance: it costs a row, not the batch.
fn add_path(path: &Path, instances: &mut Vec<Instance>) -> Result<()> {
    if !path.is_dir() {
        instances.push(Instance::file(path));
        return Ok(());
    }
    let (formulas, others): (Vec<_>, Vec<_>) = files_under(path)?
        .into_iter()
        .partition(|file| file_names::has_content_extension(file, &file_names::DIMACS));
    ensure!(
        !formulas.is_empty(),
        "{}: no *.cnf or *.dimacs file in this folder; name its files",
        path.display()
    );
    if !others.is_empty() {
        remark(&format!(
            "{}: files left out as neither *.cnf nor *.dimacs: {}",
            path.display(),
            others.len()
        ));
    }
    instances.extend(formulas.iter().map(|file| Instance::file(file)));
    Ok(())
}

/// Sorted, without hidden files. Links are followed, and a folder is entered once.
fn files_under(root: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut pending, mut entered) = (Vec::new(), vec![root.to_owned()], FxHashSet::default());
    while let Some(path) = pending.pop() {
        if !path.is_dir() {
            files.push(path);
        } else if entered.insert(path.canonicalize()?) {
            let entries = fs::read_dir(&path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
            let mut entries = entries.with_context(|| format!("{}: cannot list", path.display()))?;
            entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
            entries.sort_by_key(fs::DirEntry::file_name);
            pending.extend(entries.iter().rev().map(fs::DirEntry::path));
        }
    }
    Ok(files)
}
