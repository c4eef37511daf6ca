/** Stands in for the printer where a test makes many releases and reads none of their PDFs. */
export class Printer {
  identity = "none";
  warmUp = async () => undefined;
  print = async () => Buffer.from("%PDF-");
  close = () => undefined;
}
