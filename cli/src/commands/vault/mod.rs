//! `divebell vault`.

mod changes;
mod policy;
mod retrieve;
mod write;

use anyhow::Result;
use clap::Subcommand;
use divebell_functions::wire::{Created, EventView, MAX_EVENTS_PER_PAGE, NewVault, VaultView};
use divebell_shared::Timestamp;
use divebell_shared::crypto::Address;
use divebell_shared::job::format_bytes;
use divebell_shared::vault::{VaultName, parse_time};

use crate::client::Client;
use crate::output::or_dash;
use crate::{Options, output};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Make a vault. Its namespace becomes yours
    Create {
        /// Such as lab.readings
        vault: VaultName,
        /// Serve its files to nobody but you. Others may compute on them as `vault policy` allows
        #[arg(long)]
        private: bool,
        /// Move each file to the cold tier after this long [default: never]
        #[arg(long, value_name = "MINUTES")]
        cache: Option<u32>,
        /// Take writes signed as Basin signs them, over the bytes alone [default: unless it is private]
        #[arg(long, value_name = "true|false")]
        basin_writes: Option<bool>,
    },
    /// An account's vaults
    List {
        /// [default: yours]
        #[arg(long, value_name = "ADDRESS")]
        account: Option<Address>,
    },
    /// Sign files and add them to a vault
    Write(write::Args),
    /// A vault's events, the last one written first
    Events(Events),
    /// Fetch a file by its CID, and check its content and its signature
    Retrieve(retrieve::Args),
    /// Show or change who may compute on a private vault, with what, and what may leave
    Policy(policy::Args),
}

#[derive(clap::Args)]
pub(crate) struct Events {
    vault: VaultName,
    /// Only those with this time or a later one: Unix seconds, a date, or RFC 3339
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    from: Option<u64>,
    /// Only those with an earlier time
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    until: Option<u64>,
    #[arg(long, default_value_t = 50)]
    limit: usize,
    #[arg(long, default_value_t = 0)]
    offset: usize,
}

impl Command {
    pub(super) async fn run(self, options: &Options) -> Result<()> {
        let client = &Client::connect(options).await?;
        match self {
            Self::Create { vault, private, cache, basin_writes } => {
                let (path, new) =
                    (format!("/vaults/{vault}"), NewVault { cache_minutes: cache, private, basin_writes });
                client.post::<Created>(&path, &new).await?;
                if options.json {
                    return output::json(&client.get::<VaultView>(&path).await?);
                }
                output::line(format!("created {} vault {vault}", access(private)))
            }
            Self::List { account } => {
                let path = format!("/v2/vaults?account={}", account.unwrap_or(client.key.address()));
                let row = |view: &VaultView| {
                    [view.vault.to_string(), access(view.private).into(), or_dash(view.cache_duration)]
                };
                output::list(
                    options.json,
                    ["VAULT", "ACCESS", "CACHE MINUTES"],
                    &client.get::<Vec<_>>(&path).await?,
                    row,
                )
            }
            Self::Write(args) => args.run(client, options.json).await,
            Self::Events(args) => args.run(client, options.json).await,
            Self::Retrieve(args) => args.run(client, options.json).await,
            Self::Policy(args) => args.run(client, options.json).await,
        }
    }
}

fn access(is_private: bool) -> &'static str {
    if is_private { "private" } else { "public" }
}

impl Events {
    async fn run(self, client: &Client, as_json: bool) -> Result<()> {
        // A listing cannot tell a vault that is not there from an empty one.
        client.get::<VaultView>(&format!("/vaults/{}", self.vault)).await?;
        let (after, before) = (self.from.unwrap_or(0).saturating_sub(1), self.until.unwrap_or(0));
        let mut events: Vec<EventView> = Vec::new();
        while events.len() < self.limit {
            let (offset, limit) = (self.offset + events.len(), MAX_EVENTS_PER_PAGE.min(self.limit - events.len()));
            let path =
                format!("/vaults/{}/events?after={after}&before={before}&offset={offset}&limit={limit}", self.vault);
            let page: Vec<EventView> = client.get(&path).await?;
            let is_last = page.len() < limit;
            events.extend(page);
            if is_last {
                break;
            }
        }
        output::list(as_json, EVENT_HEADING, &events, event_row)
    }
}

const EVENT_HEADING: [&str; 5] = ["CID", "TIME", "SIZE", "TIER", "FILE"];

fn event_row(event: &EventView) -> [String; 5] {
    let (time, tier) = (Timestamp::from_secs(event.timestamp), if event.is_archived { "cold" } else { "hot" });
    [event.cid.to_string(), time.to_string(), format_bytes(event.size), tier.into(), event.filename.to_string()]
}
