// The build makes these two from the folder `page`.
declare const PAGE_SCRIPT: string;
declare const PAGE_STYLE: string;

// Every address is only a query, so the page works under any path, with or without a slash at its end.
const HTML = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Settings</title>
<link rel="icon" href="?part=icon">
<link rel="stylesheet" href="?part=style">
<script src="?part=script" defer></script>
</head>
<body></body>
</html>
`;

const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><rect y="3" width="16" height="10" rx="5" fill="#2563c9"/><circle cx="11" cy="8" r="3.5" fill="#fff"/></svg>`;

export const ASSETS: ReadonlyMap<string, readonly [type: string, text: string]> = new Map([
  ['page', ['text/html', HTML]],
  ['script', ['text/javascript', PAGE_SCRIPT]],
  ['style', ['text/css', PAGE_STYLE]],
  ['icon', ['image/svg+xml', ICON]],
]);
