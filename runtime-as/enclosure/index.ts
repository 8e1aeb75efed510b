// Enclosures. Only a controller that holds one imports this, so that no other waits for it to be parsed.
export {
  enclosureAllows,
  enclosureExtreme,
  firstEnclosure,
  gatherEnclosure,
  settleEnclosure,
  updateEnclosure,
} from './factor';
