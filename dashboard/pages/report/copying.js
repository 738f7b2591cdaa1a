// Copies the text that the server gave. The browser allows that only within a click.
export default function ({ data, parentElement }) {
  const status = parentElement.querySelector("[role=status]");
  status.textContent = "";
  parentElement.querySelector("button").onclick = async () => {
    try {
      await navigator.clipboard.writeText(data.text);
      status.textContent = "Copied";
    } catch {
      status.textContent = "The browser refused; select the text below and copy it.";
    }
  };
}
