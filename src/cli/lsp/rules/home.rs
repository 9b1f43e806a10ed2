//! Finds the mapping that a rule file is a part of.

use std::path::{Path, PathBuf};

use crate::{
    Mapping,
    cli::{arguments::MappingChoice, lsp::workspace::Site},
    data::{Folder, MANIFEST, Shelf},
    diagnostic::{Diagnostic, Result},
    engine::{Description, Question, RuleAnswer, Setting, describe},
    source::{Sources, identity},
};

pub(super) struct Home {
    base: Folder,
    overlays: Vec<PathBuf>,
    options: Vec<(String, String)>,
}

impl Home {
    /// One of the project's, or else that of its folder, or else the default with that folder laid
    /// over it. None for any other file of RON, such as a dialect's manifest or an example.
    pub fn of(site: &Site) -> Option<Self> {
        let folder = site.path.parent()?;
        let mut lines = site.document.text.lines().map(str::trim);
        let head = lines.find(|it| !it.is_empty() && !it.starts_with("//")).unwrap_or_default();
        let is_ours = ["Rules", "Mapping"].iter().any(|word| head.starts_with(word));
        let mut mappings = site.surroundings.mappings.iter().filter_map(Self::chosen);
        let own = |folder: &Path| {
            let base = Some(Folder::Disk(folder.to_owned())).filter(|it| it.has(MANIFEST))?;
            Some(Self { base, overlays: Vec::new(), options: Vec::new() })
        };
        let as_overlay = || {
            let mut home = Self::chosen(site.surroundings.mappings.first()?)?;
            home.overlays.push(folder.to_owned());
            Some(home)
        };
        (mappings.find_map(|it| it.holding(folder)))
            .or_else(|| own(folder.parent()?)?.holding(folder))
            .or_else(|| is_ours.then(|| own(folder).or_else(as_overlay))?)
    }

    fn chosen(choice: &MappingChoice) -> Option<Self> {
        let base = match &choice.mapping {
            Some(name) => Shelf::Mappings.find(name)?,
            None => Shelf::Mappings.built_in("part25")?,
        };
        let overlays = choice.adjustments.overlays.iter().map(|it| identity(it)).collect();
        let base = base.on_disk().map(|it| Folder::Disk(identity(it))).unwrap_or(base);
        Some(Self { base, overlays, options: choice.adjustments.options.clone() })
    }

    /// Itself if it reads `folder`, with any option set that is needed for that.
    fn holding(mut self, folder: &Path) -> Option<Self> {
        let Description { folders, options, .. } =
            describe(self.base.clone(), &self.overlays, &mut Sources::default()).ok()?;
        let mut roots = folders.iter().filter_map(|it| it.on_disk().map(identity));
        roots.find_map(|root| match folder.strip_prefix(root).ok()?.to_str()? {
            "" | "metamodels" => Some(()),
            inside => options.iter().find_map(|(name, setting)| {
                let Setting::Choice { adds, .. } = setting else { return None };
                let (value, _) = adds.iter().find(|(_, added)| *added == inside)?;
                self.options.push((name.clone(), value.clone()));
                Some(())
            }),
        })?;
        Some(self)
    }

    fn options(&self) -> Vec<(&str, &str)> {
        self.options.iter().map(|(name, value)| (&**name, &**value)).collect()
    }

    pub fn warnings(&self) -> Result<Vec<Diagnostic>> {
        let mapping = Mapping::in_folder(self.base.clone(), &self.overlays, &self.options())?;
        Ok(mapping.warnings().to_vec())
    }

    pub fn put(&self, site: &Site, offset: usize, word: &str) -> Result<RuleAnswer> {
        Question { file: &site.path, offset, word }.put(
            self.base.clone(),
            &self.overlays,
            &self.options(),
        )
    }
}
