// Follows the stream that tells which views have changed, and notices when it or the leader is lost.
import {noAnswer, send} from './api.js';

/** The node sends a block at least every 2 s. */
const SILENCE_MS = 6000;
const RETRY_MS = 1000;

async function* blocks(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + chunk.value).split('\n');
    rest = lines.pop();
    yield* lines.filter((line) => line.startsWith('data:')).map((line) => JSON.parse(line.slice('data:'.length)));
  }
}

/**
 * Calls `onChanged` with the topics of each block, and `onLost` with an error whenever the page cannot know of changes.
 * The first block of each connection names every topic. Returns a function that stops it.
 */
export function follow(onChanged, onLost) {
  let connection;
  let stopped = false;

  async function listen() {
    connection = new AbortController();
    const watch = () => setTimeout(() => connection.abort(), SILENCE_MS);
    let watchdog = watch();
    let heard = 0;
    try {
      for await (const {leader, changed} of blocks(await send('GET', 'stream', {views: true}, {signal: connection.signal}))) {
        clearTimeout(watchdog);
        watchdog = watch();
        heard++;
        if (leader) onChanged(changed);
        else onLost(new Error('The campus has no leader'));
      }
    } finally {
      clearTimeout(watchdog);
    }
    // The node ends a sound stream after some minutes. One that ends at once must not be opened in a tight loop.
    if (heard < 2) throw noAnswer();
  }

  (async () => {
    while (!stopped) {
      try {
        await listen();
      } catch (error) {
        if (!stopped) onLost(error.status ? error : noAnswer());
        await new Promise((resolve) => { setTimeout(resolve, RETRY_MS); });
      }
    }
  })();
  return () => {
    stopped = true;
    connection.abort();
  };
}
