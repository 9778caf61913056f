// A student's copy of a notebook, which the browser keeps, and which hides the published one.

const VIEW = "application/vnd.jupyter.widget-view+json";
const joined = (text) => [text ?? ""].flat().join("");

function published(path) {
  return fetch(`../files/${path.split("/").map(encodeURIComponent).join("/")}`, { cache: "no-cache" });
}

/** JupyterLite reads each published text as UTF-8, which spoils one in another encoding. */
async function unspoilt(file) {
  const bytes = new Uint8Array(await (await published(file.path)).arrayBuffer());
  if (new TextDecoder().decode(bytes) !== file.content) return file; // the student's own
  const content = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return { ...file, format: "base64", content };
}

/** As lite.py works it out. Without https there is no digest, and every copy counts as changed. */
async function editionOf(book) {
  const sources = new TextEncoder().encode(book.cells.map((x) => joined(x.source)).join("\0"));
  const digest = new Uint8Array(await crypto.subtle?.digest("SHA-256", sources));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** A widget does not outlive the page, so only its still is shown. See jupyter/stills.py. */
function dropWidgets(book, wake) {
  for (const { data } of book.cells.flatMap((cell) => cell.outputs ?? [])) {
    if (!data?.[VIEW]) continue;
    delete data[VIEW];
    if (!Object.keys(data).some((kind) => kind.startsWith("image/"))) {
      data["text/plain"] = `${joined(data["text/plain"])}\n${wake}`;
    }
  }
}

/** Notebooks open with no dead widgets, and in the site's edition. A changed copy is set aside. */
export function watchCopies(contents, notebooks, wake, keptAs) {
  const get = contents.get.bind(contents);
  const save = (path, content) => contents.save(path, { type: "notebook", format: "json", content });
  const exists = (path) => get(path, { content: false }).then(Boolean, () => false);

  async function renew(path, old) {
    const book = await (await published(path)).json();
    if (book.metadata.relkit_edition === old.metadata.relkit_edition) return;
    if ((await editionOf(old)) !== old.metadata.relkit_edition) {
      const numbered = (number) => path.replace(/\.ipynb$/, `-${number}.ipynb`);
      let number = 2;
      while (await exists(numbered(number))) number++;
      await save(numbered(number), old);
      keptAs(numbered(number));
    }
    await save(path, book);
  }

  contents.get = async (path, options) => {
    let file = await get(path, options);
    const isSpoilt = file.format === "text" && file.content?.includes("\uFFFD");
    if (isSpoilt && options?.format !== "text") return unspoilt(file);
    if (options?.type !== "notebook" || !file.content?.cells) return file;
    const edition = file.content.metadata?.relkit_edition;
    if (edition && notebooks[path] && edition !== notebooks[path].edition) {
      await renew(path, file.content);
      file = await get(path, options);
    }
    dropWidgets(file.content, wake);
    return file;
  };
}
