//! Which addresses a request that a user chose may connect to.

use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::sync::Arc;

use ipnet::{IpNet, Ipv4Net, Ipv6Net};
use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use tokio::sync::Semaphore;

/// A look-up holds a thread for as long as the name's own server likes, and cannot be cancelled. This many leave most
/// of the runtime's 512 to the files that are being served.
const LOOKUPS_AT_ONCE: usize = 128;

static LOOKUPS: Semaphore = Semaphore::const_new(LOOKUPS_AT_ONCE);

const fn v4(octets: [u8; 4], prefix: u8) -> IpNet {
    IpNet::V4(Ipv4Net::new_assert(Ipv4Addr::from_octets(octets), prefix))
}

const fn v6(first: u16, second: u16, prefix: u8) -> IpNet {
    IpNet::V6(Ipv6Net::new_assert(Ipv6Addr::new(first, second, 0, 0, 0, 0, 0, 0), prefix))
}

/// Where clouds serve credentials. No setting opens these.
const CREDENTIAL_RANGES: [IpNet; 4] =
    [v4([169, 254, 0, 0], 16), v4([100, 100, 100, 200], 32), v6(0xfe80, 0, 10), v6(0xfd00, 0xec2, 32)];

/// IANA's special-purpose ranges, with multicast and the tunnels that embed an IPv4 address.
const SPECIAL_RANGES: [IpNet; 17] = [
    v4([0, 0, 0, 0], 8),
    v4([10, 0, 0, 0], 8),
    v4([100, 64, 0, 0], 10),
    v4([127, 0, 0, 0], 8),
    v4([172, 16, 0, 0], 12),
    v4([192, 0, 0, 0], 24),
    v4([192, 0, 2, 0], 24),
    v4([192, 88, 99, 0], 24),
    v4([192, 168, 0, 0], 16),
    v4([198, 18, 0, 0], 15),
    v4([198, 51, 100, 0], 24),
    v4([203, 0, 113, 0], 24),
    v4([224, 0, 0, 0], 3),
    v6(0x2001, 0, 23),
    v6(0x2001, 0xdb8, 32),
    v6(0x2002, 0, 16),
    v6(0x3fff, 0, 20),
];
const GLOBAL_UNICAST: IpNet = v6(0x2000, 0, 3);
const NAT64: IpNet = v6(0x64, 0xff9b, 96);

#[derive(Clone, Debug, Default)]
pub struct Guard {
    /// `ALLOW_NON_PUBLIC_IP`.
    pub allow_non_public: bool,
    /// Non-public ranges that are allowed all the same.
    pub allowed: Vec<IpNet>,
}

impl Guard {
    /// For a firewall that is to pass public addresses only.
    pub fn non_public_v4() -> impl Iterator<Item = IpNet> {
        CREDENTIAL_RANGES.into_iter().chain(SPECIAL_RANGES).filter(|range| matches!(range, IpNet::V4(_)))
    }

    pub fn serves_credentials(address: IpAddr) -> bool {
        CREDENTIAL_RANGES.iter().any(|range| range.contains(&address))
    }

    pub(crate) fn permits(&self, address: IpAddr) -> bool {
        let address = match address.to_canonical() {
            IpAddr::V6(v6) if NAT64.contains(&address) => {
                let [.., a, b, c, d] = v6.octets();
                Ipv4Addr::new(a, b, c, d).into()
            }
            other => other,
        };
        let within = |ranges: &[IpNet]| ranges.iter().any(|range| range.contains(&address));
        let is_public = !within(&SPECIAL_RANGES) && (address.is_ipv4() || GLOBAL_UNICAST.contains(&address));
        !Self::serves_credentials(address) && (is_public || self.allow_non_public || within(&self.allowed))
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the address is not allowed")]
pub(super) struct Blocked;

pub(super) async fn look_up(name: String) -> io::Result<Vec<IpAddr>> {
    let permit = LOOKUPS.acquire().await.map_err(io::Error::other)?;
    let look_up = move || {
        let _permit = permit;
        (name.as_str(), 0).to_socket_addrs()
    };
    Ok(tokio::task::spawn_blocking(look_up).await??.map(|socket| socket.ip()).collect())
}

/// Hands the client only addresses that the guard permits, so what was tested is what is connected to.
pub(super) struct GuardedResolver(pub(super) Arc<Guard>);

impl Resolve for GuardedResolver {
    fn resolve(&self, name: Name) -> Resolving {
        let guard = self.0.clone();
        Box::pin(async move {
            let found = look_up(name.as_str().to_owned()).await?.into_iter();
            let permitted: Vec<SocketAddr> =
                found.filter(|address| guard.permits(*address)).map(|address| SocketAddr::new(address, 0)).collect();
            if permitted.is_empty() {
                return Err(Blocked.into());
            }
            Ok(Box::new(permitted.into_iter()) as Addrs)
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn permits(guard: &Guard, address: &str) -> bool {
        guard.permits(address.parse().unwrap())
    }

    #[test]
    fn hole_14_only_public_addresses_pass_by_default() {
        let guard = Guard::default();
        for address in ["8.8.8.8", "172.32.0.1", "2606:4700::1", "64:ff9b::808:808"] {
            assert!(permits(&guard, address), "{address}");
        }
        let private = "0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.2 172.31.0.1 192.168.1.1 224.0.0.1 255.255.255.255 \
                       :: ::1 ::7f00:1 fc00::1 ff02::1 2002:7f00:1:: 2001::1";
        for address in private.split(' ') {
            assert!(!permits(&guard, address), "{address}");
        }
    }

    #[test]
    fn no_setting_opens_the_ranges_that_serve_credentials() {
        let guard = Guard { allow_non_public: true, allowed: vec!["0.0.0.0/0".parse().unwrap()] };
        assert!(permits(&guard, "127.0.0.1"));
        for address in ["169.254.169.254", "169.254.170.2", "::ffff:169.254.169.254", "fd00:ec2::254", "fe80::1"] {
            assert!(!permits(&guard, address), "{address}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn wrapping_an_ipv4_address_does_not_change_the_verdict(first in prop::sample::select(vec![8_u8, 10, 127, 169, 192]), rest: [u8; 3]) {
            let plain = Ipv4Addr::new(first, rest[0], rest[1], rest[2]);
            let nat64 = Ipv6Addr::from_bits(0x64_ff9b << 96 | u128::from(plain.to_bits()));
            let guard = Guard::default();
            for wrapped in [plain.to_ipv6_mapped(), nat64] {
                prop_assert_eq!(guard.permits(wrapped.into()), guard.permits(plain.into()));
            }
        }
    }
}
