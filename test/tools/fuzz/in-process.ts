// Campaigns on a target in the test's own process, for what does not depend on isolation.
import { Campaign, type CampaignOptions } from "../../../tools/fuzz/campaign";
import { defaultSettings } from "../../../tools/fuzz/generate/sweeps";
import { runJob } from "../../../tools/fuzz/worker/jobs";
import type { Worker } from "../../../tools/fuzz/worker/messages";
import { missingFeatures } from "../../../tools/programs/target";

function workerFor(api): Worker {
  const nothing = async () => undefined;
  return {
    renewsQuickly: true,
    async missingFeatures(profile) {
      try {
        return missingFeatures(api, defaultSettings(profile));
      } catch {
        return [];
      }
    },
    async run(job) {
      const outcomes = [];
      await runJob({ api }, job, { beginJob() {}, addReport() {}, endProgram: (it) => outcomes.push(it) });
      return outcomes;
    },
    takeOutput: () => "",
    renew: nothing,
    close: nothing,
    stop: nothing,
  };
}

/** The tally of a whole campaign, with its schedule. */
export async function campaignOn(target, options: Partial<CampaignOptions> = {}) {
  const campaign = new Campaign(() => workerFor(target), { profile: "rfc", seed: 1, ...options });
  await campaign.open();
  for (const batches = campaign.batches(); !(await batches.next()).done;);
  return { ...campaign.tally, schedule: campaign.schedule };
}
