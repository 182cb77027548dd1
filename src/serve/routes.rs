//! From a request to its response: the route, the token, the body and the log.

use std::sync::Arc;
use std::time::Instant;

use http_body_util::BodyExt;
use hyper::body::{Body as _, Incoming};
use hyper::header::{self, HeaderValue};
use hyper::{HeaderMap, Method, Request, StatusCode};
use shakedown_framework::cli::parts::digest;
use tokio::sync::Notify;

use super::queue::{Body, closing};
use super::reply::{Refusal, Reply, json_reply};
use super::request::Command;
use super::work::Work;
use super::{Service, openapi};

#[derive(Clone, Copy, PartialEq)]
enum Route {
    Health,
    Description,
    Work(Command),
}

const ROUTES: [(&str, Route); 9] = [
    ("/health", Route::Health),
    ("/openapi.json", Route::Description),
    ("/v1/openapi.json", Route::Description),
    ("/v1/solve", Route::Work(Command::Solve)),
    ("/v1/check", Route::Work(Command::Check)),
    ("/v1/propose", Route::Work(Command::Propose)),
    ("/", Route::Work(Command::Vroom)),
    ("/optimization", Route::Work(Command::Vroom)),
    ("/vroom/v0", Route::Work(Command::Vroom)),
];

/// A request's line in the log, which is written when it is dropped. It has none of the client's own text.
struct Record {
    route: &'static str,
    started: Instant,
    /// `None` while there is no answer.
    status: Option<u16>,
    bytes: usize,
    tasks: Option<usize>,
}

impl Drop for Record {
    fn drop(&mut self) {
        let Self { route, status, bytes, tasks, .. } = *self;
        let milliseconds = self.started.elapsed().as_millis();
        match status {
            Some(status) => tracing::info!(route, status, bytes, tasks, milliseconds, "request"),
            None => tracing::info!(route, bytes, milliseconds, "request abandoned"),
        }
    }
}

/// `is_whole` is notified once a body has been read.
pub(super) async fn answer(
    service: &Arc<Service>,
    request: Request<Incoming>,
    is_whole: &Notify,
) -> Reply {
    let path = request.uri().path().trim_matches('/');
    let found = ROUTES.into_iter().find(|own| own.0.trim_matches('/') == path);
    let (name, route) = (found.map_or("unknown", |own| own.0), found.map(|own| own.1));
    let mut record =
        Record { route: name, started: Instant::now(), status: None, bytes: 0, tasks: None };
    let allowed =
        if matches!(route, Some(Route::Work(_))) { "POST, OPTIONS" } else { "GET, HEAD, OPTIONS" };
    let result = match (route, request.method()) {
        (None, _) => Err(Refusal::new(
            StatusCode::NOT_FOUND,
            "there is no such route; /openapi.json lists them",
        )),
        (_, &Method::OPTIONS) => Ok("{}\n".to_owned()),
        (Some(Route::Health), &Method::GET | &Method::HEAD) => {
            Ok("{\"status\": \"ok\"}\n".to_owned())
        }
        (Some(Route::Description), &Method::GET | &Method::HEAD) => {
            Ok(openapi::description().to_owned())
        }
        (Some(Route::Work(command)), &Method::POST) => {
            work(service, command, request, is_whole, &mut record).await
        }
        _ => Err(Refusal::new(
            StatusCode::METHOD_NOT_ALLOWED,
            format_args!("this route takes {allowed}"),
        )),
    };
    let is_vroom = route == Some(Route::Work(Command::Vroom));
    let mut reply = result
        .map_or_else(|refusal| refusal.reply(is_vroom), |body| json_reply(StatusCode::OK, body));
    record.status = Some(reply.status().as_u16());
    let (headers, text) = (reply.headers_mut(), HeaderValue::from_static);
    headers.extend(route.map(|_| (header::ALLOW, text(allowed))));
    if let Some(origin) = &service.settings.allow_origin {
        headers.extend([
            (header::ACCESS_CONTROL_ALLOW_ORIGIN, origin.clone()),
            (header::ACCESS_CONTROL_ALLOW_HEADERS, text("authorization, content-type")),
            (header::ACCESS_CONTROL_EXPOSE_HEADERS, text("retry-after")),
        ]);
    }
    reply
}

async fn work(
    service: &Arc<Service>,
    command: Command,
    request: Request<Incoming>,
    is_whole: &Notify,
    record: &mut Record,
) -> Result<String, Refusal> {
    let (head, incoming) = request.into_parts();
    authorize(service, &head.headers)?;
    if head.headers.get(header::CONTENT_ENCODING).is_some_and(|encoding| encoding != "identity") {
        return Err(Refusal::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            "the body cannot be compressed",
        ));
    }
    let patience = service.settings.client_timeout.get();
    let body = tokio::select! {
        body = read(service, incoming) => body?,
        () = service.closing() => return Err(closing()),
        () = tokio::time::sleep(patience) => {
            let cause = format_args!("the body did not arrive within {patience:?} (--client-timeout)");
            return Err(Refusal::new(StatusCode::REQUEST_TIMEOUT, cause));
        }
    };
    is_whole.notify_one();
    record.bytes = body.bytes.len();
    let own = service.clone();
    let done = service.in_turn(move |signals| {
        // Moves the whole body in, so that its share of the memory is held until the work ends.
        let body = body;
        Work { service: &own, signals, started: Instant::now() }.run(command, &body.bytes)
    });
    let (text, tasks) = done.await?;
    record.tasks = Some(tasks);
    Ok(text)
}

/// openrouteservice's clients send their key without the word `Bearer`.
fn authorize(service: &Service, headers: &HeaderMap) -> Result<(), Refusal> {
    let Some(wanted) = &service.token else { return Ok(()) };
    let given =
        headers.get(header::AUTHORIZATION).and_then(|own| own.to_str().ok()).unwrap_or_default();
    let bearer = given.split_once(' ').filter(|own| own.0.eq_ignore_ascii_case("bearer"));
    match digest(bearer.map_or(given, |own| own.1).trim()) == *wanted {
        true => Ok(()),
        false => Err(Refusal::new(
            StatusCode::UNAUTHORIZED,
            "this service needs the header `Authorization: Bearer TOKEN`, with its token",
        )),
    }
}

/// Reads the body. Memory is taken as its bytes arrive, and not for the length that the client announces.
async fn read(service: &Service, mut incoming: Incoming) -> Result<Body, Refusal> {
    let most = service.settings.max_body;
    let fits = |bytes: u64| match bytes <= most as u64 {
        true => Ok(()),
        false => Err(Refusal::too_large(format_args!(
            "the body is over the limit of {most} bytes (--max-body)"
        ))),
    };
    fits(incoming.size_hint().lower())?;
    service.queue.has_room()?;
    let mut body = Body::default();
    while let Some(frame) = incoming.frame().await {
        let frame = frame
            .map_err(|_| Refusal::wrong("", "the body is cut short, or its chunks are faulty"))?;
        if let Some(more) = frame.data_ref() {
            fits((body.bytes.len() + more.len()) as u64)?;
            service.queue.add_to(&mut body, more)?;
        }
    }
    Ok(body)
}
