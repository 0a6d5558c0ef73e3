// Asks the browser to keep the site for use with no network.

import { tell } from "../shell/notices";

export function keepOffline(): void {
  const workers = navigator.serviceWorker; // absent without https or loopback
  if (workers?.controller) {
    workers.oncontrollerchange = () =>
      tell("The workbench has a new version, which a reload starts. Your work stays as it is.");
  }
  workers?.register("service-worker.js", { updateViaCache: "none" }).catch(() => {});
}
