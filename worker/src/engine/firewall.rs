//! Reads and changes the host's `filter` table, through `iptables`.

use std::collections::HashMap;
use std::process::Stdio;
use std::time::Duration;

use divebell_shared::text::printable;
use tokio::io::AsyncWriteExt;
use tokio::process::Command;

const COMMAND_TIMEOUT: Duration = Duration::from_secs(30);
/// The kernel follows no more jumps than this.
const MAX_JUMPS: usize = 16;

/// Each chain's rules, without the `-A CHAIN` in front.
pub(super) struct Table(HashMap<String, Vec<String>>);

/// The worst that a chain can do with a packet, on its way to a certain rule.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    ReachesRule,
    Returns,
    Escapes,
}

impl Table {
    pub(super) async fn read() -> Result<Self, String> {
        Ok(Self::parse(&run("iptables", &["--wait", "--list-rules"], "").await?))
    }

    fn parse(listing: &str) -> Self {
        let mut chains = HashMap::<String, Vec<String>>::new();
        for line in listing.lines() {
            if let Some(chain) = line.strip_prefix("-N ") {
                chains.entry(chain.trim().to_owned()).or_default();
            } else if let Some((chain, rule)) = line.strip_prefix("-A ").and_then(|rest| rest.split_once(' ')) {
                chains.entry(chain.to_owned()).or_default().push(rule.trim().to_owned());
            }
        }
        Self(chains)
    }

    pub(super) fn rules(&self, chain: &str) -> &[String] {
        self.0.get(chain).map_or(&[], Vec::as_slice)
    }

    /// Whether every packet from `interface` that enters `chain` comes to `rule`, unless it is refused before that.
    pub(super) fn always_reaches(&self, chain: &str, interface: &str, rule: &str) -> bool {
        self.fate(chain, interface, rule, MAX_JUMPS) == Fate::ReachesRule
    }

    /// Of a rule's conditions only the interface is understood. Any other may or may not be met.
    fn fate(&self, chain: &str, interface: &str, wanted: &str, jumps_left: usize) -> Fate {
        let mut may_return = false;
        for rule in self.rules(chain) {
            let words: Vec<&str> = rule.split(' ').collect();
            if is_for_another_interface(&words, interface) {
                continue;
            }
            let action = words.windows(2).rfind(|pair| matches!(pair[0], "-j" | "-g"));
            let fate = match action {
                _ if rule == wanted => Fate::ReachesRule,
                None | Some(["-j", "DROP" | "REJECT" | "LOG" | "NFLOG"]) => continue,
                Some(["-j", "RETURN"]) => {
                    may_return = true;
                    continue;
                }
                Some(["-j", target]) if self.0.contains_key(*target) && jumps_left > 0 => {
                    self.fate(target, interface, wanted, jumps_left - 1)
                }
                Some(_) => Fate::Escapes,
            };
            let is_for_all = rule == wanted || words.len() == 2;
            match fate {
                Fate::Escapes => return Fate::Escapes,
                Fate::ReachesRule if is_for_all => return if may_return { Fate::Returns } else { Fate::ReachesRule },
                Fate::ReachesRule | Fate::Returns => {}
            }
        }
        Fate::Returns
    }
}

fn is_for_another_interface(words: &[&str], interface: &str) -> bool {
    let Some(at) = words.iter().position(|word| *word == "-i") else { return false };
    let Some(name) = words.get(at + 1) else { return false };
    let is_named = name.strip_suffix('+').map_or(*name == interface, |prefix| interface.starts_with(prefix));
    let is_negated = words[..at].last() == Some(&"!");
    is_named == is_negated
}

/// Makes all of the changes in one step, and leaves the other rules alone.
pub(super) async fn apply(lines: &[String]) -> Result<(), String> {
    let input = format!("*filter\n{}\nCOMMIT\n", lines.join("\n"));
    run("iptables-restore", &["--wait", "--noflush"], &input).await.map(drop)
}

/// Gives what the program printed.
async fn run(program: &str, arguments: &[&str], input: &str) -> Result<String, String> {
    let work = async {
        let mut command = Command::new(program);
        let mut child = command
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .kill_on_drop(true)
            .spawn()?;
        if let Some(mut stdin) = child.stdin.take() {
            // If it has ended already, its own message says why.
            let _ = stdin.write_all(input.as_bytes()).await;
        }
        child.wait_with_output().await
    };
    let output = tokio::time::timeout(COMMAND_TIMEOUT, work).await;
    let output = output.map_err(|_| format!("{program} did not end within {} s", COMMAND_TIMEOUT.as_secs()))?;
    let output = output.map_err(|error| format!("{program}: {error}"))?;
    if !output.status.success() {
        return Err(printable(String::from_utf8_lossy(&output.stderr).trim(), 200));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With these lines ahead of a fence that is reached through Docker's chain.
    fn holds_after(lines: &str) -> bool {
        let listing =
            format!("{lines}\n-A FORWARD -j DOCKER-USER\n-A FORWARD -j ACCEPT\n-A DOCKER-USER -i job0 -j FENCE");
        Table::parse(&listing).always_reaches("FORWARD", "job0", "-i job0 -j FENCE")
    }

    #[test]
    fn a_rule_that_could_let_a_packet_past_the_fence_is_noticed() {
        for lines in [
            "-A FORWARD -j ACCEPT",
            "-A FORWARD -d 10.0.0.1/32 -i job+ -j ACCEPT",
            "-A FORWARD ! -i eth0 -j ACCEPT",
            "-A FORWARD -p udp -j RETURN",
            "-A DOCKER-USER -p tcp -j RETURN",
            "-A FORWARD -p tcp -j OTHER\n-A OTHER -j ACCEPT",
            "-N OTHER\n-A FORWARD -g OTHER",
            "-A FORWARD -j NFQUEUE --queue-num 1",
        ] {
            assert!(!holds_after(lines), "{lines}");
        }
        let for_some = Table::parse("-A FORWARD -p tcp -j DOCKER-USER\n-A DOCKER-USER -i job0 -j FENCE");
        assert!(!for_some.always_reaches("FORWARD", "job0", "-i job0 -j FENCE"));
    }

    #[test]
    fn rules_that_only_refuse_or_are_for_other_interfaces_do_no_harm() {
        for lines in [
            "",
            "-A FORWARD -i eth0 -j ACCEPT",
            "-A FORWARD ! -i job+ -j ACCEPT",
            "-A DOCKER-USER -s 10.0.0.1/32 -j DROP",
            "-A FORWARD -p tcp -j BANS\n-A BANS -s 10.0.0.1/32 -j REJECT\n-A BANS -j RETURN",
        ] {
            assert!(holds_after(lines), "{lines}");
        }
    }
}
