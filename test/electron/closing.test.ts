import { expect, test, vi } from "vitest";
import config from "../../electron.config.ts";
import { launch, listen, prepare, settled } from "./launch.ts";

/** Someone who presses the button of this name. */
function presses(button: string) {
  return async (_window: unknown, { buttons }: { buttons: string[] }) => {
    expect(buttons).toContain(button);
    return { response: buttons.indexOf(button) };
  };
}

test("the computer stays awake for as long as a search runs", async () => {
  const { powerSaveBlocker, setSearching } = await launch();
  setSearching(false);
  expect(powerSaveBlocker.start).not.toHaveBeenCalled();
  setSearching(true);
  setSearching(true);
  expect(powerSaveBlocker.start).toHaveBeenCalledExactlyOnceWith("prevent-app-suspension");
  expect(powerSaveBlocker.stop).not.toHaveBeenCalled();
  setSearching(false);
  setSearching(false);
  expect(powerSaveBlocker.stop).toHaveBeenCalledExactlyOnceWith(0);
  setSearching(true);
  expect(powerSaveBlocker.start).toHaveBeenCalledTimes(2);
});

test("the process ends only once the backend has closed", async () => {
  const { app, window, backend, dialog, finishClosing } = await launch();
  window.close();
  await settled();
  expect(dialog.showMessageBox).not.toHaveBeenCalled();
  expect(backend.close).toHaveBeenCalledOnce();
  expect(app.releaseSingleInstanceLock).toHaveBeenCalled();
  expect(app.exit).not.toHaveBeenCalled();
  finishClosing();
  await settled();
  expect(app.exit).toHaveBeenCalledOnce();
});

test("closing or quitting during a search asks first, one question at a time", async () => {
  const { app, window, backend, dialog, setSearching } = await launch();
  setSearching(true);
  dialog.showMessageBox.mockImplementation(presses("Keep open"));
  window.close();
  app.quit();
  await settled();
  expect(dialog.showMessageBox).toHaveBeenCalledOnce();
  expect(window.isDestroyed()).toBe(false);
  expect(backend.close).not.toHaveBeenCalled();

  dialog.showMessageBox.mockImplementation(presses("Pause and quit"));
  app.quit();
  await settled();
  expect(dialog.showMessageBox).toHaveBeenCalledTimes(2);
  expect(backend.close).toHaveBeenCalledOnce();
});

test("closing waits for an edit to be saved, without asking about the search again", async () => {
  const { window, contents, dialog, setSearching } = await launch();
  vi.useFakeTimers();
  setSearching(true);
  contents.isSaving = true;
  dialog.showMessageBox.mockImplementation(presses("Pause and quit"));
  window.close();
  await vi.advanceTimersByTimeAsync(1000);
  expect(window.isDestroyed()).toBe(false);
  contents.isSaving = false;
  await vi.runAllTimersAsync();
  expect(window.isDestroyed()).toBe(true);
  expect(dialog.showMessageBox).toHaveBeenCalledOnce();
});

test("an edit that is never saved does not trap the user", async () => {
  const { window, contents, backend, dialog } = await launch();
  vi.useFakeTimers();
  contents.isSaving = true;
  for (const [button, closings] of [
    ["Keep open", 0],
    ["Close anyway", 1],
  ] as const) {
    dialog.showMessageBox.mockImplementation(presses(button));
    window.close();
    await vi.runAllTimersAsync();
    expect(backend.close).toHaveBeenCalledTimes(closings);
  }
});

test("a reload that the page prevents does not close the window", async () => {
  const { window, contents } = await launch();
  vi.useFakeTimers();
  contents.emit("will-prevent-unload");
  await vi.runAllTimersAsync();
  expect(window.isDestroyed()).toBe(false);
});

test("a crashed page is reloaded, and if it crashes again the user decides", async () => {
  const { window, contents, dialog } = await launch();
  const crash = () => {
    contents.emit("render-process-gone", {}, { reason: "oom" });
    return settled();
  };
  await crash();
  expect(contents.reload).toHaveBeenCalledOnce();
  expect(dialog.showMessageBox).not.toHaveBeenCalled();
  dialog.showMessageBox.mockImplementation(presses("Try again"));
  await crash();
  expect(contents.reload).toHaveBeenCalledTimes(2);
  dialog.showMessageBox.mockImplementation(presses("Quit"));
  await crash();
  expect(window.isDestroyed()).toBe(true);
});

async function inBackground() {
  const shell = await launch();
  shell.openPage().showProject("/a.panelfit");
  shell.setSearching(true);
  shell.dialog.showMessageBox.mockImplementation(presses("Carry on in the background"));
  shell.window.close();
  await settled();
  expect(shell.window.isDestroyed()).toBe(true);
  expect(shell.backend.close).not.toHaveBeenCalled();
  return shell;
}

test("a search in the background outlives the window, and the app ends after it", async () => {
  const { backend, setSearching } = await inBackground();
  vi.useFakeTimers();
  setSearching(false);
  await vi.runAllTimersAsync();
  expect(backend.close).toHaveBeenCalledOnce();
});

test("starting the app again shows the project that is at work", async () => {
  const { app, openPage } = await inBackground();
  app.emit("second-instance", {}, ["electron"], "/");
  expect(await listen(openPage(1))).toEqual([{ kind: "open", path: "/a.panelfit" }]);
});

test("a run's end is told, and a click on that opens a window to stay", async () => {
  const { startBackend, Notification, windows, backend, setSearching } = await inBackground();
  vi.useFakeTimers();
  startBackend.mock.calls[0][0].onEnding({ title: "Run 1 has finished", text: "Good." });
  setSearching(false);
  expect(Notification.shown).toMatchObject([
    { options: { title: "Run 1 has finished", body: "Good." } },
  ]);
  Notification.shown[0].emit("click");
  await vi.runAllTimersAsync();
  expect(windows).toHaveLength(2);
  expect(backend.close).not.toHaveBeenCalled();
});

const ENDING = { title: "Run 1 has finished", text: "Good." };

test.each(["refused", "unsupported"])(
  "if a notification is %s, the window flashes until it is looked at",
  async (how) => {
    const { startBackend, Notification, window } = await launch();
    Notification.isSupported = () => how === "refused";
    startBackend.mock.calls[0][0].onEnding(ENDING);
    if (how === "refused") {
      expect(window.flashFrame).not.toHaveBeenCalled();
      Notification.shown[0].emit("failed");
    }
    window.emit("focus");
    expect(window.flashFrame.mock.calls).toEqual([[true], [false]]);
  },
);

test("if it is refused with no window left, the project opens", async () => {
  const { startBackend, Notification, openPage } = await inBackground();
  startBackend.mock.calls[0][0].onEnding(ENDING);
  Notification.shown[0].emit("failed");
  expect(await listen(openPage(1))).toEqual([{ kind: "open", path: "/a.panelfit" }]);
});

test.each([
  [true, config.appId],
  [false, process.execPath],
])("on Windows, it claims its shortcut's id (installed: %s)", async (isPackaged, id) => {
  const { app, load } = prepare({ platform: "win32" });
  app.isPackaged = isPackaged;
  await load();
  expect(app.setAppUserModelId).toHaveBeenCalledExactlyOnceWith(id);
});
