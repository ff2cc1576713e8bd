//! The container of version 2: a CBOR array of tagged, versioned chunks.

use ciborium_ll::{Decoder, Header};

use super::error::Error;
use crate::device::stored::{
    ChunkKind, Invalid, Need, Stored, Value, Visitor, loaded, stored_fields,
};

/// Bounds the memory that a parsed file takes. A full 32 MB volume is 200,000 items.
const MOST_ITEMS: usize = 4 << 20;

#[derive(Clone, Debug)]
pub struct Chunk {
    pub tag: String,
    pub version: u32,
    pub essential: bool,
    pub fields: Fields,
}

/// A chunk's contents, not yet interpreted.
#[derive(Clone, Debug)]
pub struct Fields(pub Value);

impl Stored for Fields {
    fn save(&self) -> Value {
        self.0.clone()
    }

    fn load(&mut self, value: &Value) -> Result<(), Invalid> {
        self.0 = value.clone();
        Ok(())
    }
}

impl Default for Chunk {
    fn default() -> Self {
        Self {
            tag: String::new(),
            version: 1,
            essential: true,
            fields: Fields(Value::Map(Vec::new())),
        }
    }
}

stored_fields!(Chunk, |chunk| {
    "tag" => chunk.tag,
    "version" => chunk.version,
    "essential" => chunk.essential,
    "fields" => chunk.fields,
} valid if !chunk.tag.is_empty());

#[derive(Clone, Debug, Default)]
pub struct Chunks(pub Vec<Chunk>);

impl Chunks {
    pub fn parse(body: &[u8]) -> Result<Self, Error> {
        check_size(body)?;
        let value: Value =
            ciborium::from_reader(body).map_err(|_| Error::damaged("it is not CBOR"))?;
        loaded(&value)
            .map(Self)
            .map_err(|invalid| Error::invalid("the list of chunks", invalid))
    }

    pub fn to_bytes(&self) -> std::io::Result<Vec<u8>> {
        let mut body = Vec::new();
        ciborium::into_writer(&self.0.save(), &mut body).map_err(std::io::Error::other)?;
        check_size(&body).map_err(|_| std::io::Error::other("too much state for a snapshot"))?;
        Ok(body)
    }

    pub fn has(&self, tag: &str) -> bool {
        self.0.iter().any(|chunk| chunk.tag == tag)
    }

    pub fn put(&mut self, kind: ChunkKind, fields: Value) {
        self.0.retain(|chunk| chunk.tag != kind.tag);
        self.0.push(Chunk {
            tag: kind.tag.to_owned(),
            version: kind.version,
            essential: kind.need == Need::Essential,
            fields: Fields(fields),
        });
    }

    /// Adds a chunk from a type that exists only to be stored.
    pub fn put_serialized(&mut self, kind: ChunkKind, stored: &impl serde::Serialize) {
        let fields = Value::serialized(stored).expect("plain data has a CBOR form");
        self.put(kind, fields);
    }

    /// Removes a chunk and gives its fields. One of a later version is left for [`Self::finish`].
    pub fn take(&mut self, kind: ChunkKind) -> Option<Value> {
        let known = |chunk: &Chunk| chunk.tag == kind.tag && chunk.version <= kind.version;
        let index = self.0.iter().position(known)?;
        Some(self.0.remove(index).fields.0)
    }

    /// The reverse of [`Self::put_serialized`]. Give the type `#[serde(default)]`.
    pub fn take_deserialized<T: serde::de::DeserializeOwned>(
        &mut self,
        kind: ChunkKind,
    ) -> Result<Option<T>, Error> {
        let stored = self.take(kind).map(|fields| fields.deserialized());
        stored
            .transpose()
            .map_err(|ciborium::value::Error::Custom(cause)| {
                Error::damaged(format!("{}: {cause}", kind.tag))
            })
    }

    /// Refuses the file if anything essential was not taken.
    pub fn finish(self) -> Result<(), Error> {
        self.refuse_essential(|_| true)
    }

    fn refuse_essential(&self, among: impl Fn(&Chunk) -> bool) -> Result<(), Error> {
        match self.0.iter().find(|chunk| chunk.essential && among(chunk)) {
            Some(Chunk { tag, version, .. }) => Err(Error::Newer(format!(
                "a snapshot with version {version} of the chunk {tag:.40?}"
            ))),
            None => Ok(()),
        }
    }

    /// Loads each part that `visit` shows from its chunk, if it has one.
    pub fn load(&mut self, visit: impl FnOnce(&mut dyn Visitor)) -> Result<(), Error> {
        let mut outcome = Ok(());
        visit(&mut |kind: ChunkKind, part: &mut dyn Stored| {
            if outcome.is_err() {
                return;
            }
            outcome = match self.take(kind) {
                Some(fields) => part
                    .load(&fields)
                    .map_err(|invalid| Error::invalid(kind.tag, invalid)),
                // The parts that follow may depend on this one.
                None => self.refuse_essential(|chunk| chunk.tag == kind.tag),
            };
        });
        outcome
    }

    /// Adds a chunk for each part that `visit` shows.
    pub fn save(&mut self, visit: impl FnOnce(&mut dyn Visitor)) {
        visit(&mut |kind: ChunkKind, part: &mut dyn Stored| self.put(kind, part.save()));
    }
}

/// Counts the items, and those that arrays and maps announce, before any memory is set aside.
fn check_size(mut body: &[u8]) -> Result<(), Error> {
    let cut_short = || Error::damaged("it is cut short, or is not CBOR");
    let (mut items, mut announced) = (0, 0_usize);
    while !body.is_empty() {
        let header = Decoder::from(&mut body).pull().map_err(|_| cut_short())?;
        match header {
            Header::Bytes(Some(length)) | Header::Text(Some(length)) => {
                body = body.get(length..).ok_or_else(cut_short)?;
            }
            Header::Array(Some(length)) | Header::Map(Some(length)) => {
                announced = announced.saturating_add(length);
            }
            _ => {}
        }
        items += 1;
        if announced.max(items) > MOST_ITEMS {
            return Err(Error::damaged("it holds too many items"));
        }
    }
    Ok(())
}
