// A spinner on stderr, if that is a terminal.
import yoctoSpinner from "yocto-spinner";

const spinner = yoctoSpinner({ handleSignals: false });

export function showProgress(text) {
  if (!process.stderr.isTTY) return;
  if (spinner.isSpinning) spinner.text = text;
  else spinner.start(text);
}

/** Erases the spinner, and shows the cursor again. */
export function stopProgress() {
  spinner.stop();
}

process.on("exit", stopProgress);
