/** The installer gives this to Windows' shortcuts, and the running app must claim the same. */
export const APP_ID = "org.panelfit.app";
