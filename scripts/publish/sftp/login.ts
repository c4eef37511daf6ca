import { userInfo } from "node:os";
import type { AnyAuthMethod, Prompt } from "ssh2";
import { askPassword, type Login } from "../credentials.ts";
import { Refusal } from "../site.ts";
import { type Agent, findAgents, isInAgent, type KeyFile, readKey, readUsualKeys, unlock } from "./keys.ts";

const PASSWORD = /pass(word|wort|ord)|kennwort|mot de passe|contraseña|senha|wachtwoord|hasło|пароль|密码|パスワード/i;
const NOT_THE_PASSWORD = /\b(new|again|retype|one[- ]?time|otp|oath|token|code|passcode|verification|pin)\b/i;

/** Only a prompt for the password gets the stored one, as the answer to another may be logged or passed on. */
export function asksForPassword({ prompt, echo }: Prompt): boolean {
  const words = prompt.replace(/\S+@\S+/g, "");
  return !echo && PASSWORD.test(words) && !NOT_THE_PASSWORD.test(words);
}

/** One way to log in. `prepare` gives undefined if there turns out to be nothing to try. */
interface LoginOption {
  method: "publickey" | "password" | "keyboard-interactive";
  prepare(): Promise<AnyAuthMethod | undefined> | AnyAuthMethod | undefined;
}

/** A login uses these to control its connection. */
interface LoginHooks {
  /** Suspends the time-out while the user answers a question. */
  whileAsking<T>(question: Promise<T>): Promise<T>;
  abort(cause: unknown): void;
}

/** Holds the keys and passwords of one run. What the user types is kept for the next connection. */
export class SshLogins {
  readonly username: string;
  private readonly login: Login;
  private readonly host: string;
  private readonly named: boolean;
  private readonly remarks = new Set<string>();
  private readonly keys: KeyFile[];
  private readonly skipped = new Set<KeyFile>();
  private agents: Agent[] = [];
  private password?: string;

  private constructor(login: Login, host: string, identity: string | undefined) {
    this.login = login;
    this.host = host;
    this.username = login.user ?? userInfo().username;
    this.named = identity !== undefined;
    this.keys = identity ? [readKey(identity)] : readUsualKeys(this.remarks);
  }

  static async gather(login: Login, host: string, identity: string | undefined, timeoutMs: number): Promise<SshLogins> {
    const logins = new SshLogins(login, host, identity);
    const { keys, remarks } = logins;
    const stored = [login.password, login.otherPassword];
    for (const file of keys) if (file.encrypted) stored.some((secret) => unlock(file, secret));
    const [named] = identity ? keys : [];
    if (named && !named.key && !(named.encrypted && unlock(named, await askPassword(`Passphrase for ${identity}: `)))) {
      const [fault, hint] = named.encrypted
        ? ["has a passphrase, which is wrong or missing", "Give the passphrase in G1MEMO_PASSWORD, or use the agent."]
        : ["is no private key that g1memo can read", "Name the private key, in OpenSSH's format, and not its .pub."];
      throw new Refusal("login", `${identity} ${fault}.`, hint);
    }
    // The passphrase of a named key never goes to the server.
    logins.password = stored.find((secret) => secret && secret !== named?.passphrase);
    if (!named) logins.agents = await findAgents(timeoutMs, remarks);
    return logins;
  }

  private async obtainPassword({ whileAsking }: LoginHooks): Promise<string | undefined> {
    this.password ||= await whileAsking(askPassword(`Password for ${this.username}@${this.host}: `));
    this.login.password ??= this.password;
    if (!this.password) this.remarks.add("It takes a password, and there is none to give.");
    return this.password || undefined;
  }

  private async answer(prompts: Prompt[], hooks: LoginHooks): Promise<string[]> {
    const answers: string[] = [];
    for (const each of prompts) {
      const isPassword = asksForPassword(each);
      const answer = await (isPassword ? this.obtainPassword(hooks) : hooks.whileAsking(askPassword(each.prompt)));
      if (answer === undefined && isPassword) throw this.refusal();
      if (answer === undefined) {
        const hint =
          "Run this in a terminal, to answer it. For a run without one, ask the site's keeper to admit a key.";
        throw new Refusal("login", `The site asks "${each.prompt.trim()}", which is not the password.`, hint);
      }
      answers.push(answer);
    }
    return answers;
  }

  private async askForKey(file: KeyFile, { whileAsking }: LoginHooks): Promise<AnyAuthMethod | undefined> {
    const question = `Passphrase for ${file.path} (Enter skips this key): `;
    if (!this.skipped.has(file) && unlock(file, await whileAsking(askPassword(question)))) return this.keyMethod(file);
    this.skipped.add(file);
    this.remarks.add(
      `${file.path} was not tried: its passphrase is wrong or missing. Give it in G1MEMO_PASSWORD, or use ssh-add.`,
    );
    return undefined;
  }

  private keyMethod({ key }: KeyFile): AnyAuthMethod | undefined {
    return key && { type: "publickey", username: this.username, key };
  }

  private passwordOptions(hooks: LoginHooks): LoginOption[] {
    const { username } = this;
    let passwords = 0;
    const prompt = (
      _name: string,
      _text: string,
      _language: string,
      prompts: Prompt[],
      finish: (answers: string[]) => void,
    ): void => {
      // A second prompt means that the password was wrong, and trying it again could lock the account.
      passwords += Number(prompts.some(asksForPassword));
      if (passwords > 1) hooks.abort(this.refusal());
      else this.answer(prompts, hooks).then(finish, hooks.abort);
    };
    const withPassword = async (): Promise<AnyAuthMethod | undefined> => {
      const password = await this.obtainPassword(hooks);
      return password ? { type: "password", username, password } : undefined;
    };
    return [
      { method: "password", prepare: withPassword },
      { method: "keyboard-interactive", prepare: () => ({ type: "keyboard-interactive", username, prompt }) },
    ];
  }

  /** Lists the ways to log in, in the order to try them: first what is at hand, then what has to be typed. */
  private loginOptions(hooks: LoginHooks): LoginOption[] {
    const { username, agents } = this;
    const byKey = (prepare: LoginOption["prepare"]): LoginOption => ({ method: "publickey", prepare });
    const files = this.keys.filter((file) => !isInAgent(file, agents));
    const byFile = (file: KeyFile): LoginOption => byKey(() => this.keyMethod(file));
    const [plain, interactive] = this.passwordOptions(hooks) as [LoginOption, LoginOption];
    return [
      // A key that the password opens goes first, so that the server is not sent a passphrase.
      ...this.keys.filter((file) => file.key && (file.encrypted || this.named)).map(byFile),
      ...(this.password ? [plain] : []),
      ...agents.map(({ place }) => byKey(() => ({ type: "agent", username, agent: place }))),
      ...files.filter((file) => !file.encrypted && !this.named).map(byFile),
      // The library does not tell what the server wants after an agent's key. Any other try brings that out.
      ...(agents.length > 0 ? [byKey(() => ({ type: "none", username }))] : []),
      ...(this.password ? [interactive] : []),
      ...files.filter((file) => !file.key).map((file) => byKey(() => this.askForKey(file, hooks))),
      ...(this.password ? [] : [plain, interactive]),
    ];
  }

  /** Returns a function that picks the next way to log in among those that the server takes. It may want several. */
  createChooser(hooks: LoginHooks): (taken: string[] | null, partly: boolean) => Promise<AnyAuthMethod> {
    const loginOptions = this.loginOptions(hooks);
    let keyTried = false;
    let keyAccepted = false;
    return async (taken, partly) => {
      if (!taken) return { type: "none", username: this.username };
      keyAccepted ||= keyTried && (partly || !taken.includes("publickey"));
      for (const option of [...loginOptions]) {
        const isKey = option.method === "publickey";
        // If the key of --identity is refused, nothing else is tried, unless the server starts with the password.
        if (!taken.includes(option.method) || (this.named && !isKey && keyTried && !keyAccepted)) continue;
        loginOptions.splice(loginOptions.indexOf(option), 1);
        const next = await option.prepare();
        keyTried ||= isKey && next !== undefined;
        if (next) return next;
      }
      if (keyAccepted) this.remarks.add(`It accepted the key, and then wanted: ${taken.join(" or ")}.`);
      else if (taken.join() === "publickey") this.remarks.add("It takes only keys.");
      throw this.refusal();
    };
  }

  refusal(): Refusal {
    return new Refusal(
      "login",
      [`The site refused the login of ${this.username}.`, ...this.remarks].join(" "),
      "Check the user, and the key (--identity or the agent) or the password (G1MEMO_PASSWORD or .netrc).",
    );
  }
}
