import type { Prompt } from "ssh2";

const PASSWORD = /pass(word|wort|ord)|kennwort|mot de passe|contraseña|senha|wachtwoord|hasło|пароль|密码|パスワード/i;
const NOT_THE_PASSWORD = /\b(new|again|retype|one[- ]?time|otp|oath|token|code|passcode|verification|pin)\b/i;

/** Only this question gets the stored password: another may be logged, or passed to a third party. */
export function asksForPassword({ prompt, echo }: Prompt): boolean {
  const words = prompt.replace(/\S+@\S+/g, "");
  return !echo && PASSWORD.test(words) && !NOT_THE_PASSWORD.test(words);
}
