export type Status = 'open' | 'closed';

export interface Ticket {
  id: number;
  title: string;
  status: Status;
  urgent: boolean;
}

export type NewTicket = Pick<Ticket, 'title' | 'urgent'>;

export interface HistoryEntry {
  action: string;
  doneBy: string;
}
