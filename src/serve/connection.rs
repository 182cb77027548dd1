//! One connection, which carries one request. So no connection is idle, and a load balancer chooses anew each time.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::sync::{Notify, OwnedSemaphorePermit};
use tokio::time::{sleep, timeout};

use super::reply::Refusal;
use super::shared_stream::SharedStream;
use super::{Service, routes};

/// The most bytes of a request's first line and headers.
const MAX_HEAD: usize = 64 << 10;
/// A client that has its answer and sends nothing for this long is done.
const QUIET: Duration = Duration::from_millis(500);

/// Answers the connection's request. If the client leaves, the request's future is dropped, which cancels its work.
pub(super) async fn serve(service: Arc<Service>, stream: TcpStream, _place: OwnedSemaphorePermit) {
    let patience = service.settings.client_timeout.get();
    let (has_asked, is_whole, answered) = (AtomicBool::new(false), Notify::new(), Notify::new());
    let answer = service_fn(|request| async {
        has_asked.store(true, Ordering::Relaxed);
        let response = routes::answer(&service, request, &is_whole).await;
        answered.notify_one();
        Ok::<_, Infallible>(response)
    });
    let _ = stream.set_nodelay(true);
    let mut http = http1::Builder::new();
    http.keep_alive(false)
        .max_buf_size(MAX_HEAD)
        .timer(TokioTimer::new())
        .header_read_timeout(patience);
    let is_too_slow = async {
        answered.notified().await;
        sleep(patience).await
    };
    let is_unused = async {
        service.closing().await;
        if has_asked.load(Ordering::Relaxed) {
            std::future::pending().await
        }
    };
    // hyper stops watching a client that has sent more than its request, be it only a line break.
    let has_left = async {
        is_whole.notified().await;
        while let Ok(1..) = SharedStream(&stream).read(&mut [0; 1024]).await {
            tokio::task::yield_now().await
        }
    };
    tokio::select! {
        biased;
        _ = http.serve_connection(TokioIo::new(SharedStream(&stream)), answer) => {}
        () = has_left => return,
        () = is_too_slow => return,
        () = is_unused => return,
    }
    let is_over = async {
        service.closing().await;
        sleep(QUIET).await
    };
    tokio::select! {
        _ = timeout(patience, drain(stream)) => {}
        () = is_over => {}
    }
}

/// Answers a connection that there is no room for, without looking at its request.
pub(super) async fn turn_away(mut stream: TcpStream) {
    let refusal = Refusal::busy("the service has too many connections");
    tracing::info!(status = refusal.status.as_u16(), "connection");
    let body = refusal.json(true);
    let text = format!(
        "HTTP/1.1 {}\r\nretry-after: 1\r\ncontent-type: application/json\r\ncontent-length: {}\r\nconnection: close\r\n\r\n{body}",
        refusal.status,
        body.len()
    );
    let _ = timeout(QUIET, async {
        let _ = stream.write_all(text.as_bytes()).await;
        drain(stream).await
    })
    .await;
}

/// Discards what the client still sends. Closing with that unread would reset the connection, and a client that is
/// refused in the middle of its body would never learn why.
async fn drain(mut stream: TcpStream) {
    let _ = stream.shutdown().await;
    let mut rest = vec![0; 16 << 10];
    while let Ok(Ok(1..)) = timeout(QUIET, stream.read(&mut rest)).await {}
}
