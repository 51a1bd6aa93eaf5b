/** A problem that whoever runs the installation can put right. The command prints it as one line. */
export class OperatorError extends Error {
  override readonly name = 'OperatorError';
}
