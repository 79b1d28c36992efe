//! One HTTP request, within limits of time and size. This is FitEQ's only use of the network.

use std::io::Read;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use ureq::http::header::TRANSFER_ENCODING;
use ureq::http::{HeaderValue, Uri};
use ureq::tls::{Certificate, RootCerts, TlsConfig};

use super::{Entry, proxy};
use crate::fit::Progress;
use crate::formats::{self, FormatError};

/// The longest wait for any one step.
const PATIENCE: Duration = Duration::from_secs(10);
const TOTAL_TIME: Duration = Duration::from_secs(90);
const WATCH_EVERY: Duration = Duration::from_millis(20);

pub(super) fn check_address(address: &str) -> Result<Uri, FormatError> {
    let is_web = |uri: &Uri| {
        matches!(uri.scheme_str(), Some("http" | "https")) && uri.host().is_some_and(|host| !host.is_empty())
    };
    let uri = address.parse().ok().filter(is_web);
    uri.ok_or_else(|| {
        FormatError::new(format!("\"{address}\" is not a web address that starts with https:// or http://"))
    })
}

/// The body at an address, or nothing when the server says that there is none.
pub(super) fn get(
    address: &str,
    max_bytes: usize,
    progress: &Progress,
) -> Result<Option<Vec<u8>>, FormatError> {
    let (uri, (running, ended)) = (check_address(address)?, mpsc::channel::<()>());
    let agent = agent(&uri).map_err(|cause| FormatError::new(cause).in_file(address))?;
    let watched = agent.clone();
    // The next download waits for this one, so a stalled read must be broken off.
    let watch = move || {
        while ended.recv_timeout(WATCH_EVERY) == Err(RecvTimeoutError::Timeout) {
            if progress.is_cancelled() {
                return watched.shutdown();
            }
        }
    };
    let outcome = std::thread::scope(|scope| {
        let _running = running;
        std::thread::Builder::new().spawn_scoped(scope, watch).map_err(|error| error.to_string())?;
        if progress.is_cancelled() { Ok(None) } else { body(&agent, uri, max_bytes) }
    });
    // A body that was broken off can look complete.
    let outcome = if progress.is_cancelled() { Err("the download was cancelled".into()) } else { outcome };
    outcome.map_err(|cause| FormatError::new(cause).in_file(address))
}

pub(super) fn text_of(bytes: &[u8]) -> Result<String, FormatError> {
    if bytes.trim_ascii_start().starts_with(b"<") {
        return Err(FormatError::new(
            "the server sent a web page, not the file; a network login or an outage may be in the way",
        ));
    }
    Ok(formats::decode_text(bytes)?.into_owned())
}

/// A catalogue's list as it came, and its entries, of which it must have some.
pub(super) fn list(
    address: &str,
    catalogue: &str,
    max_bytes: usize,
    parse: fn(&str) -> Vec<Entry>,
    progress: &Progress,
) -> Result<(Vec<u8>, Vec<Entry>), FormatError> {
    let refusal =
        |cause: &str| FormatError::new(format!("{cause}; check the catalogue's address")).in_file(address);
    let bytes =
        get(address, max_bytes, progress)?.ok_or_else(|| refusal("the server has no such file (404)"))?;
    let entries = parse(&text_of(&bytes).map_err(|error| error.in_file(address))?);
    if entries.is_empty() {
        return Err(refusal(&format!("the server sent something other than {catalogue}'s list")));
    }
    Ok((bytes, entries))
}

fn body(agent: &ureq::Agent, uri: Uri, max_bytes: usize) -> Result<Option<Vec<u8>>, String> {
    let mut response = match agent.get(uri).call() {
        Err(ureq::Error::StatusCode(404)) => return Ok(None),
        response => response.map_err(explain)?,
    };
    let is_chunked = |coding: &HeaderValue| coding.as_bytes().to_ascii_lowercase().ends_with(b"chunked");
    let has_marked_end = response.body().content_length().is_some()
        || response.headers().get(TRANSFER_ENCODING).is_some_and(is_chunked);
    // The limit is on the unpacked bytes, whatever the server says of their length.
    let (mut reader, mut body) = (response.body_mut().as_reader().take(max_bytes as u64 + 1), Vec::new());
    reader.read_to_end(&mut body).map_err(|error| explain(error.into()))?;
    if body.len() > max_bytes {
        return Err(format!("the download is larger than the limit of {} MB", max_bytes / 1_000_000));
    } else if !has_marked_end && !body.is_empty() {
        // Half a list or half a preset reads as well as a whole one.
        return Err("the server did not say how long the file is, so it may be cut short; \
            a proxy or a network login may be in the way"
            .into());
    }
    Ok(Some(body))
}

#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds with a C compiler alone")]
fn agent(uri: &Uri) -> Result<ureq::Agent, String> {
    // A plugin must not install a process-wide provider in its host.
    let tls = TlsConfig::builder()
        .root_certs(root_certificates())
        .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let config = ureq::Agent::config_builder()
        .tls_config(tls.build())
        .https_only(uri.scheme_str() == Some("https"))
        .proxy(proxy::for_address(uri)?)
        .user_agent(concat!("FitEQ/", env!("CARGO_PKG_VERSION")))
        // Of a packed body, ureq does not tell whether it had a length.
        .accept_encoding("identity")
        .max_redirects(5)
        .timeout_global(Some(TOTAL_TIME))
        .timeout_resolve(Some(PATIENCE))
        .timeout_connect(Some(PATIENCE))
        .timeout_per_read(Some(PATIENCE));
    Ok(config.build().new_agent())
}

/// The system's, among which is that of a company's proxy, and Mozilla's for a system that has none.
fn root_certificates() -> RootCerts {
    let of_system = rustls_native_certs::load_native_certs().certs;
    let all = of_system.iter().chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    all.map(|certificate| Certificate::from_der(certificate).to_owned()).into()
}

fn explain(error: ureq::Error) -> String {
    use std::io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
    match error {
        ureq::Error::StatusCode(code) => format!("the server answered with error {code}; try again later"),
        ureq::Error::Timeout(_) => "the server took too long to answer".into(),
        ureq::Error::Io(error)
            if matches!(error.kind(), UnexpectedEof | ConnectionReset | ConnectionAborted | BrokenPipe) =>
        {
            "the connection was dropped before the download was complete; try again".into()
        }
        other => format!(
            "the download failed ({other}); check the connection, any proxy, and the catalogue's address"
        ),
    }
}
