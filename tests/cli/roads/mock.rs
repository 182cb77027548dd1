//! A stand-in for an OSRM server, on loopback. Its streets are a grid, on which going east is slower than going west.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use serde_json::{Value, json};

/// Longitude and latitude.
pub(crate) type Point = [f64; 2];

/// Seconds and metres.
pub(crate) fn leg(from: Point, to: Point) -> [f64; 2] {
    let metres = (1e5 * ((to[0] - from[0]).abs() + (to[1] - from[1]).abs())).round();
    [metres * if to[0] > from[0] { 0.12 } else { 0.06 }, metres]
}

#[derive(Clone, Debug)]
pub(crate) struct Request {
    /// How many came before it.
    pub(crate) number: usize,
    /// The first line and the headers.
    pub(crate) head: String,
    pub(crate) is_table: bool,
    pub(crate) points: Vec<Point>,
    pub(crate) sources: Vec<Point>,
    pub(crate) destinations: Vec<Point>,
}

impl Request {
    fn parse(number: usize, head: String) -> Self {
        let (path, query) = head.split(' ').nth(1).unwrap().split_once('?').unwrap();
        let point = |text: &str| {
            <[&str; 2]>::from(text.split_once(',').unwrap()).map(|part| part.parse().unwrap())
        };
        let points: Vec<Point> = path.rsplit('/').next().unwrap().split(';').map(point).collect();
        let [sources, destinations] = ["sources=", "destinations="].map(|key| {
            let indices = query
                .split('&')
                .filter_map(|pair| pair.strip_prefix(key))
                .flat_map(|list| list.split(';'));
            indices.map(|index| points[index.parse::<usize>().unwrap()]).collect()
        });
        Self { number, is_table: path.contains("/table/v1/"), points, sources, destinations, head }
    }

    /// What a sound server answers.
    pub(crate) fn reply(&self) -> Value {
        assert!(self.points.len() > 1, "OSRM refuses a single coordinate");
        if !self.is_table {
            let corners =
                self.points.windows(2).flat_map(|ends| [[ends[1][0], ends[0][1]], ends[1]]);
            let line: Vec<_> = [self.points[0]].into_iter().chain(corners).collect();
            let legs = vec![json!({"annotation": {"distance": [1, 1]}}); self.points.len() - 1];
            return json!({"code": "Ok", "routes": [{"geometry": {"coordinates": line}, "legs": legs}]});
        }
        let table = |kind: usize| -> Vec<Vec<_>> {
            self.sources
                .iter()
                .map(|&from| self.destinations.iter().map(|&to| leg(from, to)[kind]).collect())
                .collect()
        };
        let waypoints = |side: &[Point]| {
            Vec::from_iter(side.iter().map(|at| json!({"location": at, "distance": 3})))
        };
        json!({
            "code": "Ok", "durations": table(0), "distances": table(1),
            "sources": waypoints(&self.sources), "destinations": waypoints(&self.destinations),
        })
    }
}

pub(crate) enum Answer {
    /// A status, which further headers may follow, and a body.
    Http(&'static str, String),
    /// These bytes, and then the connection is closed.
    Raw(&'static str),
    /// Nothing, until the client gives up.
    Silence,
}

impl From<Value> for Answer {
    fn from(reply: Value) -> Self {
        Self::Http(
            if reply["code"] == "Ok" { "200 OK" } else { "400 Bad Request" },
            reply.to_string(),
        )
    }
}

type Behaviour = Box<dyn Fn(&Request) -> Answer + Send>;

struct State {
    behaviour: Behaviour,
    count: usize,
    log: Vec<Request>,
}

pub(crate) struct Mock {
    pub(crate) url: String,
    state: Arc<Mutex<State>>,
}

impl Mock {
    pub(crate) fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let behaviour = Box::new(|request: &Request| request.reply().into());
        let state = Arc::new(Mutex::new(State { behaviour, count: 0, log: Vec::new() }));
        let shared = state.clone();
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let state = shared.clone();
                thread::spawn(move || serve(&stream, &state));
            }
        });
        Self { url, state }
    }

    /// From now on. The requests count from 0 again.
    pub(crate) fn behave(&self, behaviour: impl Fn(&Request) -> Answer + Send + 'static) {
        *self.state.lock().unwrap() =
            State { behaviour: Box::new(behaviour), count: 0, log: Vec::new() };
    }

    /// The requests since the last call.
    pub(crate) fn take_requests(&self) -> Vec<Request> {
        std::mem::take(&mut self.state.lock().unwrap().log)
    }

    /// The legs that tables have been asked for since the last call.
    pub(crate) fn take_legs(&self) -> usize {
        self.take_requests().iter().map(|one| one.sources.len() * one.destinations.len()).sum()
    }
}

fn serve(mut stream: &TcpStream, state: &Mutex<State>) {
    let mut lines = BufReader::new(stream).lines().map_while(Result::ok);
    let head = lines.by_ref().take_while(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
    let answer = {
        let mut state = state.lock().unwrap();
        let request = Request::parse(state.count, head);
        state.count += 1;
        state.log.push(request.clone());
        (state.behaviour)(&request)
    };
    let text = match answer {
        Answer::Http(status, body) => {
            format!(
                "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
                body.len()
            )
        }
        Answer::Raw(text) => text.to_owned(),
        Answer::Silence => return lines.for_each(drop),
    };
    let _ = stream.write_all(text.as_bytes());
}
