/** Runs the body of a hand command. A failure prints its message alone and exits with 2. */
export async function command(body) {
  try {
    process.exitCode = (await body()) ? 0 : 1;
  } catch (failure) {
    console.error(process.env.DEBUG ? failure : failure.message);
    process.exitCode = 2;
  }
}
