// Stands in for string-width, whose tables of emoji take longer to load than the rest of yargs. yargs measures only the
// help, which is waybill's own text: each character is one column wide.
export default function stringWidth(text) {
  return text.length;
}
