//! A provider's settings.

use anyhow::Result;
use divebell_shared::aws::Aws;
use divebell_shared::settings::Vars;

/// The environment and the secret that it names. AWS is consulted only if a setting asks for it.
pub(crate) async fn load() -> Result<(Vars, Option<Aws>)> {
    let mut vars = Vars::from_env();
    if !Aws::is_wanted(&vars) && vars.text("DIVEBELL_SECRET_ID").is_none() {
        return Ok((vars, None));
    }
    let aws = Aws::load(&vars).await;
    aws.add_secret(&mut vars).await?;
    let aws = Aws::is_wanted(&vars).then_some(aws);
    Ok((vars, aws))
}
