const MAX_REMEMBERED = 4096;

/** `convert`, with its results kept for the names that recur. The memory is bounded. */
export function remember<Result>(convert: (text: string) => Result): (text: string) => Result {
  const results = new Map<string, Result>();
  return (text) => {
    let result = results.get(text);
    if (result === undefined) {
      if (results.size === MAX_REMEMBERED) results.clear();
      results.set(text, (result = convert(text)));
    }
    return result;
  };
}
