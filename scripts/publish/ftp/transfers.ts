import { type Client, enterPassiveModeIPv6, type FTPContext, FTPError, type FTPResponse } from "basic-ftp";
import { connectForPassiveTransfer, parsePasvResponse } from "basic-ftp/dist/transfer.js";
import { getErrorMessage } from "../../diagnostics/diagnostic.ts";
import { withTimeout } from "../../system/waiting.ts";
import { NO_DATA_CONNECTION } from "./connection.ts";

/** Says how data connections are asked for. It outlasts a connection, since EPSV may be what ended the last one. */
export interface PassiveMode {
  command: "EPSV" | "PASV";
  /** Tells whether a transfer has succeeded with this command. */
  proven: boolean;
}

type Transfer = <T>(work: () => Promise<T>) => Promise<T>;

const EXPLANATION_MILLISECONDS = 2000;

/** Behind NAT a server names an address that is not its public one, so only the port of its reply is used. */
async function enterPlainPassiveMode(ftp: FTPContext): Promise<FTPResponse> {
  const response = await ftp.request("PASV");
  await connectForPassiveTransfer(ftp.socket.remoteAddress ?? "", parsePasvResponse(response.message).port, ftp);
  return response;
}

const ENTER = { EPSV: enterPassiveModeIPv6, PASV: enterPlainPassiveMode };

function noDataConnection(cause: unknown): Error {
  const hint = "Ask whether a firewall, here or at the site, shuts the ports of passive FTP";
  return Object.assign(new Error(`no data connection: ${getErrorMessage(cause)}`), { hint });
}

/** Sets the client up for transfers, and returns the function through which each is to be run. */
export function prepareTransfers(client: Client, mode: PassiveMode): Transfer {
  const { ftp } = client;
  const switchCommand = (): void => {
    mode.command = mode.command === "EPSV" ? "PASV" : "EPSV";
  };
  let awaitsReply = false;
  client.prepareTransfer = async () => {
    awaitsReply = false;
    const response = await ENTER[mode.command](ftp)
      .catch((cause) => {
        if (client.closed) throw cause;
        switchCommand();
        return ENTER[mode.command](ftp);
      })
      .catch((cause) => {
        throw cause instanceof FTPError && /TLS|SSL/.test(cause.message) ? cause : noDataConnection(cause);
      });
    ftp.dataSocket?.setNoDelay();
    awaitsReply = true;
    return response;
  };

  // A server that refuses a transfer may reset the data connection before its reply arrives.
  // The library would hang up on that, and lose the reason.
  const hangUp = ftp.closeWithError.bind(ftp);
  ftp.closeWithError = (cause) => {
    if (!/^(?!Timeout).*\(data socket\)$/s.test(cause.message)) hangUp(cause);
  };
  const awaitReason = async (cause: unknown): Promise<unknown> => {
    if (cause instanceof FTPError || client.closed || !awaitsReply) return cause;
    const reply = await withTimeout(EXPLANATION_MILLISECONDS, ftp.request("")).catch((refusal) => refusal);
    if (reply instanceof FTPError) return reply;
    client.close();
    return cause;
  };

  return async (work) => {
    try {
      const result = await work();
      mode.proven = true;
      return result;
    } catch (fault) {
      const cause = await awaitReason(fault);
      const noData = cause instanceof FTPError && cause.code === NO_DATA_CONNECTION;
      // The next connection tries the other command.
      if (!mode.proven && (noData || !(cause instanceof FTPError))) switchCommand();
      throw noData ? noDataConnection(cause) : cause;
    }
  };
}
