// The baseline: streams a file through JSON.parse.
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';

createInterface({ input: createReadStream(process.argv[2]) }).on('line', JSON.parse);
