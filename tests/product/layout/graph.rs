//! Which of a module's children import which.
//!
//! A child counts with all the files under it. A name that comes through a re-export or a glob
//! counts against the module that defines it, so only the parent's own items are free to use.

use std::collections::{BTreeMap, BTreeSet};

use super::scan::{self, ItemPath, Module, Reader};

/// For each module, the siblings that it imports, each with one place where it does.
pub struct Graph(BTreeMap<ItemPath, BTreeMap<ItemPath, String>>);

impl Graph {
    pub fn of(read: Reader) -> Self {
        let modules = scan::modules(read);
        let mut edges: BTreeMap<_, BTreeMap<_, _>> = modules
            .keys()
            .map(|path| (path.clone(), BTreeMap::new()))
            .collect();
        for (from, module) in &modules {
            let imports = module.imports.iter().map(|import| (&import.path, true));
            let mentions = module.mentions.iter().map(|path| (path, false));
            for (path, may_be_module) in imports.chain(mentions) {
                let mut resolver = Resolver {
                    modules: &modules,
                    pending: Vec::new(),
                    reached: BTreeSet::new(),
                };
                resolver.path(from, path, may_be_module);
                for to in resolver.reached {
                    if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
                        let siblings = edges.get_mut(&from[..=fork]).unwrap();
                        siblings.entry(to[..=fork].to_vec()).or_insert_with(|| {
                            format!("{} names {}", from.join("/"), path.join("::"))
                        });
                    }
                }
            }
        }
        Self(edges)
    }

    /// The modules directly under the crate's root.
    pub fn top_level(&self) -> impl Iterator<Item = &str> {
        let paths = self.0.keys().filter(|path| path.len() == 1);
        paths.map(|path| path[0].as_str())
    }

    /// Each place where a top-level module imports one that does not come before it in `order`.
    pub fn imports_against(&self, order: &[&str]) -> Vec<&str> {
        let rank = |path: &ItemPath| order.iter().position(|name| *path == [*name]);
        let mut places = Vec::new();
        for (from, imports) in &self.0 {
            let Some(own) = rank(from) else { continue };
            for (to, place) in imports {
                if rank(to).is_none_or(|other| other > own) {
                    places.push(place.as_str());
                }
            }
        }
        places
    }

    /// Every import that is part of a circle, as `from -> to (place)`.
    pub fn circular_imports(&self) -> Vec<String> {
        let mut found = Vec::new();
        for (from, imports) in &self.0 {
            for (to, place) in imports.iter().filter(|(to, _)| self.leads(to, from)) {
                found.push(format!("{} -> {} ({place})", from.join("/"), to.join("/")));
            }
        }
        found
    }

    fn leads(&self, from: &ItemPath, to: &ItemPath) -> bool {
        let (mut seen, mut queue) = (BTreeSet::new(), vec![from]);
        while let Some(next) = queue.pop() {
            queue.extend(self.0[next].keys().filter(|&module| seen.insert(module)));
        }
        seen.contains(to)
    }
}

/// What a name stands for.
enum Target {
    Module(ItemPath),
    /// Anything else, or anything in another crate.
    Item,
}

/// Follows one path, and notes the modules on the way.
struct Resolver<'a> {
    modules: &'a BTreeMap<ItemPath, Module>,
    /// The look-ups under way, since imports can refer to each other.
    pending: Vec<(ItemPath, String)>,
    reached: BTreeSet<ItemPath>,
}

impl Resolver<'_> {
    /// In code, unlike in a `use`, the last segment is never a module.
    fn path(&mut self, from: &[String], path: &[String], may_be_module: bool) -> Target {
        let mut at = from.to_vec();
        for (index, segment) in path.iter().enumerate() {
            let last = index + 1 == path.len();
            match segment.as_str() {
                "crate" => at.clear(),
                "self" => {}
                "super" => drop(at.pop()),
                name => match self.name(&at, name, may_be_module || !last) {
                    Some(Target::Module(module)) => at = module,
                    _ => return Target::Item,
                },
            }
            self.reached.insert(at.clone());
        }
        Target::Module(at)
    }

    fn name(&mut self, at: &[String], name: &str, may_be_module: bool) -> Option<Target> {
        let key = (at.to_vec(), name.to_owned());
        if self.pending.contains(&key) {
            return None;
        }
        self.pending.push(key);
        let target = self.look_up(at, name, may_be_module);
        self.pending.pop();
        if target.is_some() {
            self.reached.insert(at.to_vec());
        }
        target
    }

    fn look_up(&mut self, at: &[String], name: &str, may_be_module: bool) -> Option<Target> {
        let module = &self.modules[at];
        if may_be_module && module.children.contains(name) {
            return Some(Target::Module([at, &[name.to_owned()]].concat()));
        }
        // Under `cfg`, one name may have several imports.
        let mut found = module.items.contains(name).then_some(Target::Item);
        for import in &module.imports {
            if import.name.as_deref() == Some(name) {
                found = Some(self.import(at, &import.path));
            }
        }
        let mut globs = module.imports.iter().filter(|import| import.name.is_none());
        found.or_else(|| {
            globs.find_map(|glob| {
                // A glob that lacks the name is no reason to depend on its module.
                let before = self.reached.clone();
                let found = match self.import(at, &glob.path) {
                    Target::Module(source) => self.name(&source, name, may_be_module),
                    Target::Item => None,
                };
                if found.is_none() {
                    self.reached = before;
                }
                found
            })
        })
    }

    fn import(&mut self, at: &[String], path: &[String]) -> Target {
        // A child goes first, because `use parse::parse` names the function as it does the module.
        if self.modules[at].children.contains(&path[0]) {
            let child = [at, &path[..1]].concat();
            self.reached.insert(child.clone());
            return self.path(&child, &path[1..], true);
        }
        self.path(at, path, true)
    }
}
