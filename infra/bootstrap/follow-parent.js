// A parent cannot pass on `kill -9`, so a process that imports this takes its death as a request to stop.
const parent = process.ppid;

const watch = setInterval(() => {
  if (process.ppid === parent) return;
  clearInterval(watch);
  process.kill(process.pid, 'SIGTERM');
}, 100).unref();
