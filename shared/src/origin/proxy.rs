//! Requests through a proxy.
//!
//! A proxy that is given a name looks it up out of the guard's sight. So a provider looks the name up itself, and asks
//! its proxy for a tunnel to an address that the guard permits.

use std::io;
use std::net::{IpAddr, SocketAddr};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use http::{HeaderValue, Request, Response, StatusCode, Uri, header};
use hyper::body::Incoming;
use hyper_util::client::proxy::matcher::{Intercept, Matcher};
use hyper_util::rt::TokioIo;
use rustls::ClientConfig;
use rustls::pki_types::ServerName;
use rustls_platform_verifier::BuilderVerifierExt;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpStream;
use tokio_rustls::TlsConnector;
use url::{Host, Position, Url};

use super::client::USER_AGENT;
use super::guard::look_up;
use super::{Error, FetchError, Guard};
use crate::settings::{self, Vars};

/// Where the proxy is the only way out, a look-up may get no answer at all.
const OPTIONAL_LOOKUP_TIMEOUT: Duration = Duration::from_secs(2);
const PROXY_IS_AWAY: FetchError = FetchError::Proxy(", which did not answer");

pub(super) enum Proxy {
    /// The one in the variables of the user whose own job this is. It is given names, as by their other programs.
    Users(Matcher),
    /// It is given addresses.
    Operators(Matcher),
}

pub(super) enum Route {
    Direct,
    ByName,
    Tunnel(Intercept),
}

impl Proxy {
    pub(super) fn from_vars(vars: &Vars) -> Result<Option<Self>, settings::Error> {
        let is_http =
            |text: &str| Url::parse(text).is_ok_and(|url| url.scheme() == "http") && text.parse::<Uri>().is_ok();
        let url = vars.read("DIVEBELL_FETCH_PROXY", |text| {
            if is_http(text) { Ok(text.to_owned()) } else { Err("expected a URL such as http://proxy:3128".into()) }
        })?;
        let exempt = vars.text("NO_PROXY").or_else(|| vars.text("no_proxy")).unwrap_or_default();
        Ok(url.map(|url| Self::Operators(Matcher::builder().all(url).no(exempt.to_owned()).build())))
    }

    pub(super) fn route(&self, url: &Url) -> Route {
        let Ok(origin) = url.origin().ascii_serialization().parse() else { return Route::Direct };
        match self {
            Self::Users(matcher) => matcher.intercept(&origin).map_or(Route::Direct, |_| Route::ByName),
            Self::Operators(matcher) => matcher.intercept(&origin).map_or(Route::Direct, Route::Tunnel),
        }
    }
}

async fn addresses(url: &Url) -> io::Result<Vec<IpAddr>> {
    match url.host() {
        Some(Host::Domain(name)) => look_up(name.to_owned()).await,
        Some(Host::Ipv4(address)) => Ok(vec![address.into()]),
        Some(Host::Ipv6(address)) => Ok(vec![address.into()]),
        None => Ok(Vec::new()),
    }
}

/// The proxy may pick any of a name's addresses, so all that are known here must be permitted.
pub(super) async fn check_name(guard: &Guard, url: &Url) -> Result<(), Error> {
    match tokio::time::timeout(OPTIONAL_LOOKUP_TIMEOUT, addresses(url)).await {
        Ok(Ok(found)) if !found.iter().all(|address| guard.permits(*address)) => Err(Error::Blocked),
        _ => Ok(()),
    }
}

/// The addresses to ask the proxy for. IPv4 is first, since more proxies have a route for it.
fn targets(guard: &Guard, mut found: Vec<IpAddr>) -> Vec<IpAddr> {
    found.retain(|address| guard.permits(*address));
    found.sort_by_key(IpAddr::is_ipv6);
    found
}

pub(super) async fn send(
    proxy: &Intercept,
    guard: &Guard,
    request: reqwest::Request,
) -> Result<reqwest::Response, FetchError> {
    let url = request.url();
    let not_found = FetchError::Proxy(": its name must be found here first, so that its address can be checked");
    let found = addresses(url).await.map_err(|_| not_found)?;
    let port = url.port_or_known_default().ok_or(Error::BadUrl)?;
    let mut tunnel = Err(Error::Blocked.into());
    for address in targets(guard, found) {
        tunnel = open_tunnel(proxy, SocketAddr::new(address, port)).await;
        if tunnel.is_ok() {
            break;
        }
    }
    let (tunnel, message) = (tunnel?, message(&request).ok_or(Error::BadUrl)?);
    let response = if url.scheme() == "https" {
        let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
        let name = ServerName::try_from(host.to_owned()).map_err(|_| Error::BadUrl)?;
        let secured = tls()?.connect(name, tunnel).await;
        let secured =
            secured.map_err(|error| FetchError::of_certificate(&error).unwrap_or(Error::Unreachable.into()))?;
        exchange(secured, message).await
    } else {
        exchange(tunnel, message).await
    };
    Ok(response.map_err(|_| Error::Unreachable)?.map(reqwest::Body::wrap).into())
}

async fn open_tunnel(proxy: &Intercept, to: SocketAddr) -> Result<TokioIo<hyper::upgrade::Upgraded>, FetchError> {
    let host = proxy.uri().host().unwrap_or_default().trim_matches(['[', ']']);
    let connection = TcpStream::connect((host, proxy.uri().port_u16().unwrap_or(80))).await;
    let mut request = Request::connect(to.to_string()).header(header::HOST, to.to_string());
    if let Some(login) = proxy.basic_auth() {
        request = request.header(header::PROXY_AUTHORIZATION, login);
    }
    let request = request.body(String::new()).map_err(|_| Error::BadUrl)?;
    let response = exchange(connection.map_err(|_| PROXY_IS_AWAY)?, request).await.map_err(|_| PROXY_IS_AWAY)?;
    match response.status() {
        StatusCode::PROXY_AUTHENTICATION_REQUIRED => Err(FetchError::Proxy(", which wants another login")),
        status if !status.is_success() => Err(FetchError::Proxy(", which opened no tunnel to its address")),
        _ => Ok(TokioIo::new(hyper::upgrade::on(response).await.map_err(|_| PROXY_IS_AWAY)?)),
    }
}

/// The request as the origin is to get it.
fn message(request: &reqwest::Request) -> Option<Request<String>> {
    let url = request.url();
    let body = request.body().and_then(reqwest::Body::as_bytes).unwrap_or_default();
    let head = Request::builder().method(request.method()).uri(&url[Position::BeforePath..Position::AfterQuery]);
    let mut message = head.body(String::from_utf8_lossy(body).into_owned()).ok()?;
    let headers = message.headers_mut();
    headers.insert(header::HOST, url[Position::BeforeHost..Position::AfterPort].parse().ok()?);
    headers.insert(header::USER_AGENT, HeaderValue::from_static(USER_AGENT));
    headers.insert(header::ACCEPT, HeaderValue::from_static("*/*"));
    headers.extend(request.headers().clone());
    Some(message)
}

/// One request. The connection ends with its answer, or as soon as nobody waits for that.
async fn exchange(
    connection: impl AsyncRead + AsyncWrite + Send + Unpin + 'static,
    request: Request<String>,
) -> hyper::Result<Response<Incoming>> {
    let (mut sender, driver) = hyper::client::conn::http1::handshake(TokioIo::new(connection)).await?;
    tokio::spawn(driver.with_upgrades());
    sender.send_request(request).await
}

/// It trusts the same authorities as the other clients.
fn tls() -> Result<TlsConnector, FetchError> {
    static CONFIG: OnceLock<Option<Arc<ClientConfig>>> = OnceLock::new();
    let build = || {
        let builder = ClientConfig::builder_with_provider(Arc::new(rustls::crypto::aws_lc_rs::default_provider()));
        let builder = builder.with_safe_default_protocol_versions().ok()?.with_platform_verifier().ok()?;
        Some(Arc::new(builder.with_no_client_auth()))
    };
    let config = CONFIG.get_or_init(build).clone();
    let no_authorities = FetchError::Certificate("cannot be checked: no authority is trusted here (see SSL_CERT_FILE)");
    config.map(TlsConnector::from).ok_or(no_authorities)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_proxy_is_asked_only_for_addresses_that_the_guard_permits() {
        let list = |text: &str| text.split(' ').map(|address| address.parse().unwrap()).collect::<Vec<IpAddr>>();
        let found = list("2606:4700::1 10.0.0.1 169.254.169.254 8.8.8.8 fd00:ec2::254");
        assert_eq!(targets(&Guard::default(), found.clone()), list("8.8.8.8 2606:4700::1"));
        let open = Guard { allow_non_public: true, allowed: Vec::new() };
        assert_eq!(targets(&open, found), list("10.0.0.1 8.8.8.8 2606:4700::1"));
    }

    #[test]
    fn a_provider_has_a_proxy_only_by_its_own_setting() {
        let proxy = |vars: &[(&str, &str)]| Proxy::from_vars(&vars.iter().copied().collect());
        assert!(proxy(&[("HTTPS_PROXY", "http://proxy.test")]).unwrap().is_none());
        assert!(proxy(&[("DIVEBELL_FETCH_PROXY", "socks5://proxy.test")]).is_err());
        let proxy =
            proxy(&[("DIVEBELL_FETCH_PROXY", "http://proxy.test"), ("NO_PROXY", ".lab.test")]).unwrap().unwrap();
        assert!(matches!(proxy.route(&"https://a.test/b".parse().unwrap()), Route::Tunnel(_)));
        assert!(matches!(proxy.route(&"https://a.lab.test/b".parse().unwrap()), Route::Direct));
    }
}
