// A choice that is not in the preview yet must not look as if it would be issued.
document.getElementById("choices").addEventListener("input", () => {
  const issue = document.querySelector("#issue button");
  if (!issue) return;
  issue.disabled = true;
  document.getElementById("changed").hidden = false;
});
