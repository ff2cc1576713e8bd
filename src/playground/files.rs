//! A project's files, which are all in one folder.

use crate::source::{File, FileError, FileProvider};

#[derive(Clone, Default)]
pub struct Files(Vec<(String, Vec<u8>)>);

impl Files {
    pub fn add(&mut self, name: String, bytes: Vec<u8>) {
        self.0.push((name, bytes));
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }
}

impl FileProvider for Files {
    fn read(&self, path: &str) -> std::result::Result<File, FileError> {
        let wanted = path.trim_start_matches('/').trim_start_matches("./");
        let mut files = self.0.iter();
        let found = files.find(|(name, _)| name.eq_ignore_ascii_case(wanted));
        let (name, bytes) = found.ok_or_else(|| FileError::NotFound(path.into()))?;
        Ok(File {
            name: name.clone(),
            bytes: bytes.clone().into(),
            host_path: None,
        })
    }
}
