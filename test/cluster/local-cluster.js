// Runs shell commands against a Spark cluster of two executor processes, which listens only on 127.0.0.1.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { directory } from "../support/files.js";
import { hasProgram } from "../support/processes.js";

const HOW_TO_INSTALL = `Spark is not on the PATH. Install it, and run the tests in its environment:
  micromamba create -y -n spark --override-channels -c conda-forge pyspark=4.1.2 openjdk=21
  micromamba run -n spark npm run test:cluster`;

/** Returns the directory of the installed Spark, or throws an error that says how to install it. */
export function findSpark() {
  if (!hasProgram("spark-submit")) throw new Error(HOW_TO_INSTALL);
  return process.env.SPARK_HOME ?? execFileSync("find_spark_home.py", { encoding: "utf8" }).trim();
}

/** Makes a SPARK_HOME for one job. Spark's workers write their logs there, so the installed one stays clean. */
function newSparkHome() {
  const [installed, home] = [findSpark(), directory()];
  for (const name of ["bin", "jars", "python"]) fs.symlinkSync(join(installed, name), join(home, name));
  for (const name of ["conf", "events", "scratch"]) fs.mkdirSync(join(home, name));
  const settings = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": false,
    "spark.local.dir": join(home, "scratch"),
    // The job waits for both executors. Otherwise the first one to start could do all the work.
    "spark.cores.max": 2,
    "spark.scheduler.minRegisteredResourcesRatio": 1,
    "spark.scheduler.maxRegisteredResourcesWaitingTime": "200s",
    "spark.task.maxFailures": 1,
    "spark.eventLog.enabled": true,
    "spark.eventLog.dir": join(home, "events"),
    "spark.eventLog.compress": false,
    "spark.eventLog.rolling.enabled": false,
  };
  const text = Object.entries(settings).map(([name, value]) => `${name} ${value}\n`);
  fs.writeFileSync(join(home, "conf/spark-defaults.conf"), text.join(""));
  return home;
}

/** The text of all the files under `folder` whose names match `pattern`. */
function readAll(folder, pattern) {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true }) : [];
  return names
    .filter((name) => pattern.test(name))
    .map((name) => fs.readFileSync(join(folder, name), "utf8"))
    .join("");
}

/** The executor and the number of input lines of each task in the job's first stage, from Spark's event log. */
function inputTasks(home) {
  return readAll(join(home, "events"), /^app-/)
    .split("\n")
    .filter((line) => line.includes('"SparkListenerTaskEnd"'))
    .map((line) => JSON.parse(line))
    .filter((event) => event["Stage ID"] === 0 && event["Task End Reason"].Reason === "Success")
    .map((event) => ({
      executor: event["Task Info"]["Executor ID"],
      lines: event["Task Metrics"]["Input Metrics"]["Records Read"],
    }));
}

/** Runs `commands` with the cluster's URL in the variable MASTER. Returns their result, and what the executors did. */
export function onCluster(commands, { cwd, env }) {
  const home = newSparkHome();
  const { error, status, stdout, stderr } = spawnSync("bash", ["-c", commands], {
    cwd,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    timeout: 280_000,
    env: {
      ...process.env,
      ...env,
      PATH: [dirname(process.execPath), process.env.PATH].join(delimiter),
      MASTER: "local-cluster[2,1,1024]",
      SPARK_HOME: home,
      SPARK_CONF_DIR: join(home, "conf"),
      SPARK_LOCAL_IP: "127.0.0.1",
      SPARK_LOCAL_HOSTNAME: "127.0.0.1",
    },
  });
  if (error) throw error;
  return { status, stdout, stderr, tasks: inputTasks(home), executorLogs: readAll(join(home, "work"), /stderr$/) };
}
