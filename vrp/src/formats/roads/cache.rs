//! The file that keeps a server's answers.
//!
//! After a first line with the version, it is a list of records, and each answer adds one. A record counts only if
//! it is whole, so a run that is killed loses nothing that it had, and readers need no lock. Numbers have 32 bits, low byte first.
//!
//! | Part | Content |
//! | --- | --- |
//! | Frame | The bytes of the head, those of the body, the body's CRC-32, and that of these three and the head |
//! | Head | The kind, the counts of `from` and `to`, their points, and then the server's address and profile as text |
//! | Body | Numbers, which `table.rs` and `shapes.rs` describe. It is read only if the head shows that it is needed |

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::Server;
use super::places::Point;

const FIRST_LINE: &[u8] = b"shakedown roads 1\n";
const FRAME_BYTES: u64 = 16;
/// Another run holds the lock only while it adds one record.
const LOCK_PATIENCE: Duration = Duration::from_secs(2);
/// Up to this size a cache keeps everything.
const MAX_UNPRUNED_BYTES: u64 = 256 << 20;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// The legs from each of `from` to each of `to`.
    Tile = 1,
    /// The roads from each of `from` to the one of `to` at the same position.
    Shapes = 2,
}

/// What a record is about.
pub(super) struct Head {
    kind: u32,
    pub(super) from: Vec<Point>,
    pub(super) to: Vec<Point>,
    server: Vec<u8>,
}

/// A record whose body has not been read.
struct Record {
    head: Head,
    body_crc: u32,
    /// Offsets in the file.
    start: u64,
    body_start: u64,
    end: u64,
}

/// One server's records in a file. If the problem names no file, it has none and keeps none.
pub(super) struct Cache {
    file: Option<File>,
    path: PathBuf,
    server: String,
    /// Up to here the records are known to be whole.
    end: u64,
    /// Why nothing can be added, if that is so.
    obstacle: Option<io::Error>,
    has_dropped_answers: bool,
}

impl Cache {
    /// Makes the file if there is none. One that is no cache is an error, and is left as it is.
    pub(super) fn open(server: &Server) -> Result<Self, String> {
        Self::at(server.cache.as_deref(), server.settings.identity())
    }

    fn at(path: Option<&Path>, server: String) -> Result<Self, String> {
        let (file, end, obstacle, has_dropped_answers) =
            (None, FIRST_LINE.len() as u64, None, false);
        let mut cache =
            Self { file, path: PathBuf::new(), server, end, obstacle, has_dropped_answers };
        let Some(path) = path else { return Ok(cache) };
        let refuse = |cause: &dyn std::fmt::Display| format!("{} {cause}", path.display());
        let unusable = |error: &io::Error| match error.kind() {
            ErrorKind::NotFound => refuse(&"cannot be made: its folder does not exist"),
            _ => refuse(&format_args!("cannot be opened: {error}")),
        };
        if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return Err(refuse(&"is not a file"));
        }
        let file =
            match File::options().read(true).write(true).create(true).truncate(false).open(path) {
                Ok(file) => file,
                Err(error) => {
                    let file = File::open(path).map_err(|_| unusable(&error))?;
                    cache.obstacle = Some(error);
                    file
                }
            };
        let mut start = Vec::new();
        (&file).take(end).read_to_end(&mut start).map_err(|error| unusable(&error))?;
        if !FIRST_LINE.starts_with(&start) {
            return Err(refuse(&match start.starts_with(b"shakedown roads ") {
                true => "is the cache of a newer Shakedown; name another file, or delete it",
                false => "is not a cache of roads, and will not be overwritten; name another file",
            }));
        }
        Ok(Self { file: Some(file), path: path.to_owned(), ..cache })
    }

    /// Hands `take` each of this server's records of one kind that is wanted and intact, oldest first.
    pub(super) fn read(
        &mut self,
        kind: Kind,
        is_wanted: impl Fn(&Head) -> bool,
        mut take: impl FnMut(Head, Vec<u32>),
    ) {
        let Some(file) = &self.file else { return };
        for Record { head, body_crc, body_start, end, .. } in records(file, FIRST_LINE.len() as u64)
        {
            self.end = end;
            if head.kind == kind as u32 && head.server == self.server.as_bytes() && is_wanted(&head)
            {
                let body = read_at(file, body_start, end - body_start);
                if let Some(body) = body.ok().filter(|body| crc32fast::hash(body) == body_crc) {
                    take(head, numbers(&body).collect());
                }
            }
        }
    }

    /// Adds a record. A failure to write does not end the run, and [`trouble`](Self::trouble) reports it.
    pub(super) fn append(&mut self, kind: Kind, [from, to]: [&[Point]; 2], body: &[u32]) {
        let Some(file) = &self.file else { return };
        if self.obstacle.is_none() {
            let points = from.iter().chain(to).flat_map(|point| point.0).map(i32::cast_unsigned);
            let mut head =
                bytes([kind as u32, from.len() as u32, to.len() as u32].into_iter().chain(points));
            head.extend(self.server.as_bytes());
            let body = bytes(body.iter().copied());
            let frame = bytes([head.len() as u32, body.len() as u32, crc32fast::hash(&body)]);
            let crc = bytes([crc32fast::hash(&[&frame[..], &head].concat())]);
            match locked(file, || write_after(file, self.end, &[frame, crc, head, body].concat())) {
                Ok(end) => self.end = end,
                Err(error) => self.obstacle = Some(error),
            }
        }
        self.has_dropped_answers |= self.obstacle.is_some();
    }

    /// Why an answer could not be kept, if one could not.
    pub(super) fn trouble(&self) -> Option<String> {
        let error = self.obstacle.as_ref().filter(|_| self.has_dropped_answers)?;
        Some(format!(
            "{} cannot be written, so the next run has to ask again: {error}",
            self.path.display()
        ))
    }

    /// Drops this server's records that are not wanted, if the file is large and that halves it.
    pub(super) fn prune(&mut self, is_wanted: impl Fn(&Head) -> bool) {
        // A cache that stays large still works.
        if let Err(error) = self.prune_above(MAX_UNPRUNED_BYTES, is_wanted) {
            tracing::info!("{} could not be made smaller: {error}", self.path.display());
        }
    }

    fn prune_above(&mut self, limit: u64, is_wanted: impl Fn(&Head) -> bool) -> io::Result<()> {
        let Some(file) = self.file.take_if(|_| self.end > limit && self.obstacle.is_none()) else {
            return Ok(());
        };
        let is_kept = |record: &Record| {
            record.head.server != self.server.as_bytes() || is_wanted(&record.head)
        };
        let kept = records(&file, FIRST_LINE.len() as u64).filter(is_kept);
        let kept: Vec<_> = kept.map(|record| (record.start, record.end - record.start)).collect();
        if 2 * kept.iter().map(|own| own.1).sum::<u64>() > self.end {
            return Ok(());
        }
        let target = self.path.canonicalize()?;
        let mut smaller = tempfile::NamedTempFile::new_in(target.with_file_name(""))?;
        smaller.write_all(FIRST_LINE)?;
        for (start, length) in kept {
            smaller.write_all(&read_at(&file, start, length)?)?;
        }
        smaller.as_file().set_permissions(file.metadata()?.permissions())?;
        smaller.as_file().sync_all()?;
        drop(file);
        smaller.persist(target).map(drop).map_err(|failure| failure.error)
    }
}

fn locked<T>(file: &File, work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    let started = Instant::now();
    // Some network drives have no locks. The checksums still keep a mixed-up record from being used.
    while let Err(TryLockError::WouldBlock) = file.try_lock() {
        if started.elapsed() > LOCK_PATIENCE {
            return Err(io::Error::other("another program has locked it"));
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    let result = work();
    let _ = file.unlock();
    result
}

/// Adds `record` after those that other runs have added since `known_end`, in place of any half-written one.
/// Returns the new end.
fn write_after(mut file: &File, known_end: u64, record: &[u8]) -> io::Result<u64> {
    let (length, mut end) = (file.metadata()?.len(), known_end);
    if length < known_end {
        file.rewind()?;
        file.write_all(FIRST_LINE)?;
        end = FIRST_LINE.len() as u64;
    }
    end = records(file, end).last().map_or(end, |record| record.end);
    file.set_len(end)?;
    file.seek(SeekFrom::Start(end))?;
    file.write_all(record)?;
    Ok(end + record.len() as u64)
}

/// The records from `start` on, up to the first that is cut short or has a damaged head.
fn records(file: &File, start: u64) -> impl Iterator<Item = Record> {
    let length = file.metadata().map_or(0, |found| found.len());
    let record_at = move |start: u64| {
        let frame = read_at(file, start, FRAME_BYTES).ok()?;
        let [head_bytes, body_bytes, body_crc, crc] = *Vec::from_iter(numbers(&frame)) else {
            return None;
        };
        let body_start = start + FRAME_BYTES + u64::from(head_bytes);
        let end = Some(body_start + u64::from(body_bytes)).filter(|&end| end <= length)?;
        let head = read_at(file, start + FRAME_BYTES, head_bytes.into()).ok()?;
        let is_intact = crc32fast::hash(&[&frame[..12], &head].concat()) == crc;
        Some(Record {
            head: parse_head(&head).filter(|_| is_intact)?,
            body_crc,
            start,
            body_start,
            end,
        })
    };
    std::iter::successors(record_at(start), move |record| record_at(record.end))
}

fn parse_head(bytes: &[u8]) -> Option<Head> {
    let mut numbers = numbers(bytes);
    let (kind, from, to) = (numbers.next()?, numbers.next()?, numbers.next()?);
    let mut points = |count: u32| -> Option<Vec<_>> {
        (0..count)
            .map(|_| Some(Point([numbers.next()?, numbers.next()?].map(u32::cast_signed))))
            .collect()
    };
    let (from, to) = (points(from)?, points(to)?);
    Some(Head { kind, server: bytes[12 + 8 * (from.len() + to.len())..].to_vec(), from, to })
}

fn read_at(mut file: &File, start: u64, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; length as usize];
    file.seek(SeekFrom::Start(start))?;
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

fn numbers(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.as_chunks().0.iter().map(|&four| u32::from_le_bytes(four))
}

fn bytes(numbers: impl IntoIterator<Item = u32>) -> Vec<u8> {
    numbers.into_iter().flat_map(u32::to_le_bytes).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn open(path: &Path, server: &str) -> Cache {
        Cache::at(Some(path), server.to_owned()).unwrap()
    }

    fn add(cache: &mut Cache, number: u32) {
        let points = [Point([number.cast_signed(), -1])];
        cache.append(Kind::Tile, [&points, &points], &[number; 3]);
        assert_eq!(cache.trouble(), None);
    }

    fn kept(path: &Path, server: &str) -> Vec<u32> {
        let mut found = Vec::new();
        open(path, server).read(
            Kind::Tile,
            |_| true,
            |head, body| {
                assert_eq!(body, [head.to[0].0[0].cast_unsigned(); 3]);
                found.push(body[0]);
            },
        );
        found
    }

    #[test]
    fn a_file_cut_or_damaged_anywhere_gives_only_true_records_and_takes_new_ones() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("roads.cache");
        let mut cache = open(&path, "a");
        (1..=3).for_each(|number| add(&mut cache, number));
        let whole = fs::read(&path).unwrap();
        let record_bytes = (whole.len() - FIRST_LINE.len()) / 3;
        for at in 0..whole.len() {
            let before = at.saturating_sub(FIRST_LINE.len()) / record_bytes;
            fs::write(&path, &whole[..at]).unwrap();
            add(&mut open(&path, "a"), 9);
            assert_eq!(kept(&path, "a"), [&[1, 2, 3][..before], &[9]].concat(), "cut at {at}");
            if at >= FIRST_LINE.len() {
                let mut damaged = whole.clone();
                damaged[at] ^= 0x40;
                fs::write(&path, damaged).unwrap();
                let found = kept(&path, "a");
                assert!(
                    found.len() >= before && !found.contains(&(before as u32 + 1)),
                    "damaged at {at}"
                );
            }
        }
    }

    #[test]
    fn runs_and_servers_share_a_file_and_pruning_spares_the_others() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("roads.cache");
        let [mut first, mut second, mut other] = ["a", "a", "b"].map(|server| open(&path, server));
        add(&mut other, 100);
        for number in 0..4 {
            add(&mut second, 2 * number);
            add(&mut first, 2 * number + 1);
        }
        assert_eq!((kept(&path, "a"), kept(&path, "b")), (Vec::from_iter(0..8), vec![100]));
        drop((second, other));
        first.prune_above(0, |head| head.from[0].0[0] > 5).unwrap();
        assert_eq!((kept(&path, "a"), kept(&path, "b")), (vec![6, 7], vec![100]));
    }
}
