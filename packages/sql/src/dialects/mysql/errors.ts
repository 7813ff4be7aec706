import type { Diagnosis, DriverError } from '../dialect';

/** By number, since the driver's names are MySQL's and are wrong for some of MariaDB's errors. */
const NUMBERS: Readonly<Record<Diagnosis['failure'], readonly number[]>> = {
  duplicate: [1022, 1062, 1586],
  reference: [1216, 1217, 1451, 1452],
  required: [1048, 1364],
  value: [
    1118, 1153, 1264, 1265, 1292, 1366, 1367, 1406, 1467, 1644, 1690, 1906, 3105, 3140, 3819, 4025,
    167,
  ],
  query: [1038, 1116, 1139, 1267, 1270, 1271, 1390, 1436, 1473],
  retry: [1020, 1205, 1213],
  unavailable: [1021, 1040, 1047, 1053, 1114, 1203, 1226, 1290, 1461, 1792, 1836, 1927, 4031],
  timeout: [1317, 1969, 3024],
  // A missing privilege on a table, a column or a routine, or a view's check option.
  forbidden: [1142, 1143, 1370, 1369],
};

const FAILURES = new Map(
  Object.entries(NUMBERS).flatMap(([failure, numbers]) =>
    numbers.map((number) => [number, failure as Diagnosis['failure']]),
  ),
);

/** The range of MySQL's errors about regular expressions. */
const PATTERN_ERRORS = { first: 3684, last: 3700 };

/** Each is anchored to an end of the message, so that a client's value in it cannot match. */
const NAME_PATTERNS = [
  /for key '(?:[^'.]+\.)?([^']+)'$/,
  /^(?:Column|Field) '([^']+)'/,
  /for column (?:`[^`]+`\.`[^`]+`\.)?[`']([^`']+)[`'] at row \d+$/,
  /^Cannot add .* FOREIGN KEY \(`([^`]+)`/,
];

export function diagnoseMysql({ errno = 0, fatal, message }: DriverError): Diagnosis | undefined {
  const failure = FAILURES.get(errno);

  if (failure) {
    return {
      failure,
      columnOrIndex: NAME_PATTERNS.map((form) => form.exec(message)?.[1]).find(Boolean),
      isExhausted: errno === 167 || errno === 1467,
    };
  }

  if (errno >= PATTERN_ERRORS.first && errno <= PATTERN_ERRORS.last) return { failure: 'query' };

  return fatal ? { failure: 'unavailable' } : undefined;
}
