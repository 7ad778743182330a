import { apiPrefix } from '@countersign/contracts';

export interface Page {
  path: string;
  type: string;
  body: string;
}

export const setPasswordPath = '/set-password';

const page = (path: string, title: string, main: string): Page => ({
  path,
  type: 'text/html; charset=utf-8',
  body: `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${title} · Countersign</title>
<main>
<h1>${title}</h1>
${main}
</main>
</html>`,
});

const setPasswordScript = `const form = document.querySelector('form');
const status = document.querySelector('[role=status]');
form.addEventListener('submit', async (event) => {
  event.preventDefault();
  try {
    const body = JSON.stringify({ secret: location.hash.slice(1), password: form.password.value });
    const response = await fetch('${apiPrefix}/login/password', { method: 'POST', body });
    const answer = await response.json();
    form.hidden = response.ok;
    status.textContent = response.ok
      ? 'Your password is set. You are logged in to ' + answer.tenantName + ' as ' + answer.principalName + '.'
      : answer.detail;
  } catch {
    status.textContent = 'The server could not be reached. Try again.';
  }
});`;

/** Where our links lead. Each is the same for everyone, so a mail scanner that opens one learns and does nothing. */
export const pages: readonly Page[] = [
  page(
    '/requests/:id',
    'A request',
    `<p>Opening this link casts no vote. Read the request with <code>GET ${apiPrefix}/requests/&lt;id&gt;</code>.</p>`,
  ),
  page(
    setPasswordPath,
    'Set your password',
    `<form method="post">
<label>New password, of 12 characters or more
<input name="password" type="password" autocomplete="new-password" minlength="12" maxlength="256" required></label>
<button>Set password</button>
</form>
<p role="status"></p>
<script type="module" src="${setPasswordPath}.js"></script>`,
  ),
  { path: `${setPasswordPath}.js`, type: 'text/javascript; charset=utf-8', body: setPasswordScript },
];
