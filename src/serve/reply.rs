//! Responses, and refusals as JSON.

use std::fmt::Display;

use http_body_util::Full;
use hyper::body::Bytes;
use hyper::header::{
    CONTENT_TYPE, HeaderValue, RETRY_AFTER, WWW_AUTHENTICATE, X_CONTENT_TYPE_OPTIONS,
};
use hyper::{Response, StatusCode};
use serde_json::json;
use shakedown_framework::InputError;
use shakedown_vrp::formats::{Admission, ROAD_SERVER};

pub(super) type Reply = Response<Full<Bytes>>;

/// What errors call a request's own keys, as opposed to the documents in it.
pub(super) const BODY: &str = "body";

/// Why a request gets no result.
pub(super) struct Refusal {
    pub(super) status: StatusCode,
    /// The path and the cause of each mistake. There is at least one.
    mistakes: Vec<(String, String)>,
}

pub(super) fn json_reply(status: StatusCode, body: String) -> Reply {
    let mut reply = Response::new(Full::from(body));
    *reply.status_mut() = status;
    let headers = [(CONTENT_TYPE, "application/json"), (X_CONTENT_TYPE_OPTIONS, "nosniff")];
    reply
        .headers_mut()
        .extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    reply
}

impl Refusal {
    /// A refusal of the request as a whole.
    pub(super) fn new(status: StatusCode, cause: impl Display) -> Self {
        Self { status, mistakes: vec![(String::new(), cause.to_string())] }
    }

    pub(super) fn wrong(path: &str, cause: impl Display) -> Self {
        Self {
            status: StatusCode::BAD_REQUEST,
            mistakes: vec![(path.to_owned(), cause.to_string())],
        }
    }

    pub(super) fn too_large(cause: impl Display) -> Self {
        Self::new(StatusCode::PAYLOAD_TOO_LARGE, cause)
    }

    pub(super) fn busy(cause: &str) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, format_args!("{cause}; try again"))
    }

    /// The address of the server is the operator's business, and goes only to the log.
    pub(super) fn of_road_server(cause: &str) -> Self {
        // The cause quotes the server's reply, which may repeat customers' coordinates. Those stay out of the log.
        let (server, rest) = cause.split_at(cause.find(" answer").unwrap_or(cause.len()));
        let has_decimals = |word: &&str| word.contains('.') && word.contains(char::is_numeric);
        let words: Vec<_> = rest.split(' ').filter(|word| !has_decimals(word)).collect();
        let cause = server.to_owned() + &words.join(" ");
        tracing::warn!(cause, "a road server has failed");
        Self::new(StatusCode::BAD_GATEWAY, "the road server has failed; the service's log says how")
    }

    /// Replaces the cause of each mistake for whose path `better` gives one.
    pub(super) fn reworded(mut self, better: impl Fn(&str) -> Option<String>) -> Self {
        for (path, cause) in &mut self.mistakes {
            if let Some(text) = better(path) {
                *cause = text;
            }
        }
        self
    }

    /// The body of the response. For VROOM's clients it also has a `code`.
    pub(super) fn json(&self, is_vroom: bool) -> String {
        let line = |(path, cause): &(String, String)| {
            if path.is_empty() { cause.clone() } else { format!("{path}: {cause}") }
        };
        let all: Vec<_> = self
            .mistakes
            .iter()
            .map(|(path, cause)| json!({"path": path, "cause": cause}))
            .collect();
        let error = self.mistakes.iter().map(line).collect::<Vec<_>>().join("\n");
        let mut body = json!({"error": error, "path": all[0]["path"], "cause": all[0]["cause"], "mistakes": all});
        if is_vroom {
            body["code"] = json!(match self.status {
                StatusCode::BAD_GATEWAY => 3,
                StatusCode::PAYLOAD_TOO_LARGE => 4,
                other if other.is_client_error() => 2,
                _ => 1,
            });
        }
        format!("{body}\n")
    }

    pub(super) fn reply(&self, is_vroom: bool) -> Reply {
        let status = match self.status {
            StatusCode::BAD_GATEWAY if is_vroom => StatusCode::INTERNAL_SERVER_ERROR,
            other => other,
        };
        let mut reply = json_reply(status, self.json(is_vroom));
        reply.headers_mut().extend(match status {
            StatusCode::SERVICE_UNAVAILABLE => Some((RETRY_AFTER, HeaderValue::from(1))),
            StatusCode::UNAUTHORIZED => {
                Some((WWW_AUTHENTICATE, HeaderValue::from_static("Bearer")))
            }
            _ => None,
        });
        reply
    }
}

/// Turns each mistake's file into the start of its path. That file is the key of a document in the request, such as
/// `problem`, or the command line's flag for a key, such as `--now`.
impl From<InputError> for Refusal {
    fn from(error: InputError) -> Self {
        let mut mistakes = Vec::new();
        for (file, line, path, cause) in error.mistakes() {
            let key = match file {
                Admission::TOO_LARGE => return Self::too_large(cause),
                ROAD_SERVER => return Self::of_road_server(&cause),
                BODY => "",
                other => other.trim_start_matches("--").trim_start_matches("the "),
            };
            let in_keys =
                |text: String, key| text.replace(&format!("--{key}"), &format!("`{key}`"));
            let cause = ["now", "from", "status", "off"].into_iter().fold(cause, in_keys);
            let whole = [key, &path].into_iter().filter(|part| !part.is_empty());
            let line = line
                .filter(|_| key.is_empty() && path.is_empty())
                .map(|line| format!(" (line {line})"));
            mistakes.push((whole.collect::<Vec<_>>().join("."), cause + &line.unwrap_or_default()));
        }
        Self { status: StatusCode::BAD_REQUEST, mistakes }
    }
}
