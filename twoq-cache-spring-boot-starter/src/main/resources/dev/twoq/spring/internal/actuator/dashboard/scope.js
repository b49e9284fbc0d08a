// The choice between this instance and the whole cluster, which only an application in a cluster has.

export class Scope {
  constructor(form) {
    this.label = form.querySelector('.scope');
    this.select = this.label.querySelector('select');
    this.select.append(new Option('This instance', 'instance'), new Option('Whole cluster', 'cluster'));
  }

  show(cluster) {
    this.label.hidden = !cluster;
  }

  get value() {
    return this.label.hidden ? 'instance' : this.select.value;
  }

  get place() {
    return this.value === 'cluster' ? 'on every instance' : 'on this instance';
  }
}

/** Says how far a change went, by the server's answer. No other instance confirms that it has applied one. */
export const reach = answer => answer.sent
  ? 'on this instance, and sent to the others. Each keeps it until it restarts.'
  : 'on this instance, until it restarts.';
